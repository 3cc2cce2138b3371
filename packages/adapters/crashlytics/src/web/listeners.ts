import { get, getText, isObject } from '@causeline/core/base';

/** The logger that `recordError` writes to, and so the SDK's listeners too. */
const ERROR_LOGGER = 'error-logger';

/** Whether the SDK listens for uncaught errors by itself, as it does in a page unless told not to. */
export function hasOwnListeners(instance: object): boolean {
  return (
    'window' in globalThis && get(get(instance, 'options'), 'captureUnhandledErrors') !== false
  );
}

/**
 * Drops what the SDK records during a window's `error` or `unhandledrejection` event, unless the
 * adapter is the one recording. The SDK has no way to take its listeners out once they are in, and
 * their copy of the error has no causes and is not redacted.
 *
 * Returns a function that undoes this, or nothing if this SDK is built differently.
 */
export function muteListeners(instance: object, isOurs: () => boolean): (() => void) | undefined {
  const provider = get(instance, 'loggerProvider') as { getLogger?(...args: unknown[]): unknown };
  const getLogger = isObject(provider) ? provider.getLogger : undefined;
  if (!getLogger) return undefined;

  let isMuted = true;
  const muted = (...args: unknown[]): unknown =>
    isMuted && args[0] === ERROR_LOGGER && isUncaughtEvent() && !isOurs()
      ? { emit() {} }
      : getLogger.apply(provider, args);
  provider.getLogger = muted;
  return () => {
    isMuted = false;
    if (provider.getLogger === muted) provider.getLogger = getLogger;
  };
}

function isUncaughtEvent(): boolean {
  const event = get(globalThis, 'event');
  const type = getText(event, 'type');
  return get(event, 'target') === globalThis && (type === 'error' || type === 'unhandledrejection');
}
