import { type Reporter, waitsWhenIdle } from '@causeline/core/for-hosts';
import type { WatchedRequests } from '../requests/sdk-requests.js';
import { type Interceptor, intercept } from './intercept.js';

/**
 * Tells core when the process has run out of work, and when it exits. `onEnding` hears of both first,
 * with the exit code. While `needsTurn` is true, the process has not run out of work. Returns a function to stop.
 */
export function watchExit(
  reporter: Reporter,
  sdkRequests: WatchedRequests,
  onEnding: (code: unknown) => void,
  needsTurn: () => boolean,
): () => void {
  const { lifecycle, flushTimeout, routes } = reporter;
  const waits = waitsWhenIdle(reporter, () => routes.forEach(({ queue }) => queue.giveUp()));
  /** When the wait for the latest reports ends. The SDKs' other requests, such as sessions, end then too. */
  let deadline: number | undefined;
  let endedWhenHeard: number | undefined;

  function idle(): boolean {
    if (!waits()) return false;
    deadline = performance.now() + flushTimeout;
    sdkRequests.endWithin(flushTimeout);
    // A wait that ends at once would not turn the event loop, and the app would never hear `beforeExit`.
    setImmediate(() => {});
    return true;
  }

  // Waiting makes Node emit `beforeExit` once more, and the app's listeners must hear it only once.
  const onBeforeExit: Interceptor = (_, proceed) => {
    if (needsTurn()) return false;
    onEnding(process.exitCode);
    if (idle() || sdkRequests.wait()) return false;
    // Sentry 9 sends a client report on each `beforeExit`. If the last was cut off, another would loop for ever.
    if (endedWhenHeard !== undefined && sdkRequests.endedSoFar() > endedWhenHeard) return false;
    endedWhenHeard = sdkRequests.endedSoFar();
    // Sentry's own listener is about to send the session, which must not hold the process for long.
    if (reporter.sentSoFar() > 0) deadline ??= performance.now() + flushTimeout;
    if (deadline) sdkRequests.endWithin(deadline - performance.now());
    const wasHeard = proceed();
    idle();
    return wasHeard;
  };

  // Core is told before the app's `exit` listeners, which may exit at once, and again after them,
  // since they may capture.
  function ending(): void {
    onEnding(process.exitCode);
    lifecycle.ending();
  }
  const onExit: Interceptor = (_, proceed) => {
    const wasHeard = proceed();
    ending();
    return wasHeard;
  };

  process.prependListener('exit', ending);
  const stopIntercepting = intercept({ beforeExit: onBeforeExit, exit: onExit });
  return () => {
    stopIntercepting();
    process.off('exit', ending);
  };
}
