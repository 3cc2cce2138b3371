/** The global through which every copy of a Sentry SDK finds its scopes and its client. */
const CARRIER = '__SENTRY__';

/**
 * Calls `onUse` after each run of code that has used a Sentry SDK, and loads nothing. The SDK does
 * not announce its `init`, but no call can get round its global. Returns a function to stop.
 */
export function watchSentry(onUse: () => void): () => void {
  let carrier: unknown = Reflect.get(globalThis, CARRIER);
  let isDue = false;
  let isStopped = false;

  function noteUse(): void {
    if (isDue || carrier === undefined) return;
    isDue = true;
    // By then `init` has returned, and Node has not yet looked for unhandled rejections.
    queueMicrotask(() => {
      if (!isStopped) onUse();
      isDue = false;
    });
  }

  Reflect.defineProperty(globalThis, CARRIER, {
    configurable: true,
    get() {
      noteUse();
      return carrier;
    },
    set(value: unknown) {
      carrier = value;
      noteUse();
    },
  });
  noteUse();

  return () => {
    if (isStopped) return;
    isStopped = true;
    Reflect.deleteProperty(globalThis, CARRIER);
    if (carrier !== undefined) Reflect.set(globalThis, CARRIER, carrier);
  };
}
