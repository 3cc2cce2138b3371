import type { Reporter } from '@causeline/core/for-hosts';
import { trackPolyfill } from './polyfill.js';
import type { Runtime } from './runtime.js';

/**
 * Reports unhandled rejections, of Hermes' own promises or of the polyfill on other engines.
 * It must be called before the host's error handler is installed.
 */
export function watchRejections(runtime: Runtime, reporter: Reporter): () => void {
  const { HermesInternal: hermes, ErrorUtils, __DEV__ } = runtime;
  // This replaces React Native's own rejection tracker, which in development shows a rejection as a
  // non-fatal error. `show` keeps that behaviour.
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
