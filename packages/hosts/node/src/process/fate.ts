import { get } from '@causeline/core/base';

/** What happens once an uncaught exception has been seen. */
export type Fate = 'lives' | 'app-decides' | 'node-exits' | 'sdk-exits';

/** What an uncaught exception would do to this thread. By the time a listener runs, a `once` listener has gone. */
export function fateOfThread(): Fate {
  if (process.hasUncaughtExceptionCaptureCallback?.()) return 'app-decides';
  const listeners = process.listeners('uncaughtException');
  if (listeners.length === 0) return 'node-exits';
  // The mark of a handler that ends the process unless the app has one of its own.
  return listeners.every((listener) => get(listener, '_errorHandler') === true)
    ? 'sdk-exits'
    : 'app-decides';
}
