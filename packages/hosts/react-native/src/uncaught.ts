import { later } from '@causeline/core/base';
import type { Reporter } from '@causeline/core/for-hosts';
import type { ErrorHandler, Runtime } from './runtime.js';

/**
 * Reports what reaches `ErrorUtils`, and passes it on to the earlier handler. In a release build
 * that handler ends the app on a fatal error, so it first waits for the report and for `storeIdle`.
 */
export function watchUncaught(
  { ErrorUtils, __DEV__ }: Runtime,
  reporter: Reporter,
  storeIdle: () => Promise<unknown> | undefined,
): () => void {
  if (!ErrorUtils) return () => {};
  const earlier = ErrorUtils.getGlobalHandler();
  let isWatching = true;
  /** The fatal errors that are kept from the earlier handler, while the first is being sent. */
  let held: unknown[] | undefined;
  /** What the earlier handler threw. The runtime brings it back here, and it must not go round again. */
  let rethrown: { readonly error: unknown } | undefined;

  const handler: ErrorHandler = (error, isFatal) => {
    const isBack = rethrown !== undefined && Object.is(rethrown.error, error);
    rethrown = undefined;
    if (!isWatching || isBack) return earlier(error, isFatal);
    // The first fatal error would have ended the app by now, so later ones get no report.
    if (held && isFatal) return void held.push(error);

    reporter.report(
      error,
      { level: isFatal ? 'fatal' : 'error', handled: false },
      { mechanism: 'uncaughtException', uncaught: true, printed: true },
    );
    if (!isFatal || __DEV__) return earlier(error, isFatal);
    const wait = reporter.lifecycle.crashed();
    if (reporter.flushTimeout === 0) return earlier(error, isFatal);

    const errors = (held = [error]);
    const release = (): void => {
      if (held !== errors) return;
      held = undefined;
      cancelDeadline();
      // The earlier handler may let the app live.
      reporter.lifecycle.back();
      errors.forEach(passOn);
    };
    const cancelDeadline = later(reporter.flushTimeout, release);
    void Promise.resolve(wait).then(storeIdle).then(release, release);
  };

  function passOn(error: unknown): void {
    try {
      earlier(error, true);
    } catch (thrown) {
      // Rethrown from a timer, since a throw here would only reject a promise.
      later(0, () => {
        rethrown = { error: thrown };
        throw thrown;
      });
    }
  }

  ErrorUtils.setGlobalHandler(handler);
  return () => {
    // A handler that came later still calls this one.
    isWatching = false;
    if (ErrorUtils.getGlobalHandler() === handler) ErrorUtils.setGlobalHandler(earlier);
  };
}
