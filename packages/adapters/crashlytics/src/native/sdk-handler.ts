// The first `getCrashlytics()` installs a global handler. It records each uncaught error without
// its causes or redaction, and where `firebase.json` turns chaining off, it then ends the app.

import { get, later } from '@causeline/core/base';

type Handler = (error: unknown, isFatal?: boolean) => unknown;

interface ErrorUtils {
  getGlobalHandler(): Handler;
  setGlobalHandler(handler: Handler): void;
}

/** Records an error as the fatal event, and ends the app. */
export type EndApp = (error: Error) => Promise<void>;

/** What has become of the SDK's global handler. */
export interface SdkHandler {
  /** It was installed before the adapter could take it out, and records errors by itself. */
  readonly isRecording: boolean;
  /** Whether it passes errors on, as it does by default. */
  readonly isChaining: boolean;
  /**
   * Present where the SDK alone would end the app. It calls `last` once the host has passed the fatal
   * error on, when the other vendors have had their time. If that never happens, `last` gets no `end`.
   */
  readonly atTheEnd?: (last: (end?: EndApp) => Promise<unknown>) => void;
}

/** Far longer than the host holds a fatal error back by default. */
const MAX_WAIT_MS = 10_000;

const handlers = /* @__PURE__ */ new WeakMap<object, SdkHandler>();

/**
 * Calls `getCrashlytics()` and removes the global handler that it installs. That must happen here,
 * since the handler before the SDK's cannot be found later.
 */
export function instanceOf(sdk: { getCrashlytics(): object }): {
  instance: object;
  handler: SdkHandler;
} {
  const errorUtils = get(globalThis, 'ErrorUtils') as ErrorUtils | undefined;
  const earlier = errorUtils?.getGlobalHandler();
  const instance = sdk.getCrashlytics();
  const own = errorUtils?.getGlobalHandler();
  const known = handlers.get(instance);
  if (known) return { instance, handler: known };

  const setting = (name: string): unknown => get(get(instance, 'native'), name);
  const records = setting('isErrorGenerationOnJSCrashEnabled') === true;
  const isChaining = setting('isCrashlyticsJavascriptExceptionHandlerChainingEnabled') !== false;
  let handler: SdkHandler = { isRecording: records, isChaining };
  if (errorUtils && earlier && own && own !== earlier) {
    errorUtils.setGlobalHandler(earlier);
    const endsApp = records && !isChaining && setting('isCrashlyticsCollectionEnabled') === true;
    handler = { isRecording: false, isChaining, ...(endsApp && standIn(errorUtils, own)) };
  }
  handlers.set(instance, handler);
  return { instance, handler };
}

/** Installs a global handler that calls the SDK's (`own`) only for a crash that was reported. */
function standIn(errorUtils: ErrorUtils, own: Handler): Pick<SdkHandler, 'atTheEnd'> {
  const earlier = errorUtils.getGlobalHandler();
  let waiting: ((end?: EndApp) => Promise<unknown>) | undefined;
  let isEnding = false;
  const endApp: EndApp = async (chained) => {
    await own(chained, true);
  };

  errorUtils.setGlobalHandler((error, isFatal) => {
    // Passed on, a second fatal error would end the app before the first was recorded.
    if (isFatal && isEnding) return undefined;
    if (!isFatal || !waiting) return earlier(error, isFatal);
    isEnding = true;
    return waiting(endApp).then(
      () => (isEnding = false),
      () => {
        isEnding = false;
        later(0, () => earlier(error, isFatal));
      },
    );
  });

  return {
    atTheEnd(last) {
      const giveUp = (): void => void waiting?.().catch(() => {});
      giveUp();
      const cancel = later(MAX_WAIT_MS, giveUp);
      waiting = (end) => {
        cancel();
        waiting = undefined;
        return last(end);
      };
    },
  };
}
