import type { Reporter } from '@causeline/core/internal';
import { type Interceptor, intercept } from './intercept.js';

/** A `beforeExit` listener that captures each time must not keep the process going for ever. */
const MAX_WAITS = 3;

/** Gives a finished process `flushTimeout` to deliver what is left, and stores the rest at exit. */
export function watchEnding(reporter: Reporter): () => void {
  let waits = 0;
  let waitedAt: number | undefined;

  /** Waits once for each batch of new reports, so a backlog cannot hold the process twice. */
  function waitIfBusy(): boolean {
    if (reporter.flushTimeout === 0 || !reporter.isBusy()) return false;
    if (waitedAt === reporter.sentSoFar() || ++waits > MAX_WAITS) return false;
    waitedAt = reporter.sentSoFar();
    void reporter.flush(undefined, true);
    return true;
  }

  // Waiting makes Node emit `beforeExit` once more, and the app's listeners must hear it only once.
  const onBeforeExit: Interceptor = (_, proceed) => {
    if (waitIfBusy()) return false;
    const wasHeard = proceed();
    waitIfBusy();
    return wasHeard;
  };

  // The outbox is written before the app's `exit` listeners, which may exit at once, and after them,
  // since they may capture.
  const handOver = (): void => reporter.handOver();
  const onExit: Interceptor = (_, proceed) => {
    const wasHeard = proceed();
    handOver();
    return wasHeard;
  };

  process.prependListener('exit', handOver);
  const stopIntercepting = intercept({ beforeExit: onBeforeExit, exit: onExit });
  return () => {
    stopIntercepting();
    process.off('exit', handOver);
  };
}
