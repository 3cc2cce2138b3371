import type { Reporter } from '@causeline/core/for-hosts';
import { trackPolyfill } from './polyfill.js';
import type { Runtime } from './runtime.js';

/**
 * Reports unhandled rejections, of Hermes' own promises or of the polyfill on other engines.
 * It must be called before the host's error handler is installed.
 */
export function watchRejections(runtime: Runtime, reporter: Reporter): () => void {
  const { HermesInternal: hermes, ErrorUtils, __DEV__ } = runtime;
  // There is room for one tracker. React Native's own, in development only, shows the rejection
  // as an error that is not fatal, so that is done here in its place.
  const show = __DEV__ ? ErrorUtils?.getGlobalHandler() : undefined;
  let isWatching = true;

  function onUnhandled(reason: unknown): void {
    if (isWatching) {
      reporter.report(
        reason,
        { handled: false },
        { mechanism: 'unhandledRejection', uncaught: true, printed: show !== undefined },
      );
    }
    show?.(reason, false);
  }

  if (hermes?.hasPromise?.() && hermes.enablePromiseRejectionTracker) {
    hermes.enablePromiseRejectionTracker({
      allRejections: true,
      onUnhandled: (_id, reason) => onUnhandled(reason),
      onHandled() {},
    });
    // Hermes can neither switch a tracker off nor tell which one it had.
    return () => void (isWatching = false);
  }

  const stop = trackPolyfill(runtime.Promise, onUnhandled);
  if (!stop && ErrorUtils) {
    reporter.warn(
      "unhandled rejections are not reported, as the global Promise is neither Hermes' nor React Native's polyfill. Take out what replaces it",
    );
  }
  return stop ?? (() => {});
}
