import { get, later } from '@causeline/core/base';

/** How long a rejection may wait for a handler. The polyfill's own tracker, and Hermes', wait as long. */
const GRACE_MS = 2000;

/**
 * Tracks the rejections of the `promise` package, which is React Native's Promise on any engine but
 * Hermes. Returns a function that stops, or nothing if `Polyfill` is something else.
 *
 * The package's own tracker cannot be imported from here: another copy of the package has other
 * promises. So this sets the same two hooks. Their names are minified anew in each release, and
 * only their order is stable.
 */
export function trackPolyfill(
  Polyfill: PromiseConstructor,
  onUnhandled: (reason: unknown) => void,
): (() => void) | undefined {
  const [onHandle, onReject] = Object.keys(Polyfill).filter((key) => key.startsWith('_'));
  const handlerCount = findHandlerCount(Polyfill);
  if (!onHandle || !onReject || !handlerCount) return undefined;

  const waiting = new Map<object, () => void>();
  const forget = (promise: object): void => {
    waiting.get(promise)?.();
    waiting.delete(promise);
  };
  const hooks = {
    [onHandle]: forget,
    [onReject](promise: object, reason: unknown): void {
      if (get(promise, handlerCount) !== 0) return;
      const giveUp = (): void => {
        waiting.delete(promise);
        onUnhandled(reason);
      };
      waiting.set(promise, later(GRACE_MS, giveUp));
    },
  };

  const earlier = { [onHandle]: get(Polyfill, onHandle), [onReject]: get(Polyfill, onReject) };
  Object.assign(Polyfill, hooks);
  return () => {
    for (const promise of waiting.keys()) forget(promise);
    if (get(Polyfill, onReject) === hooks[onReject]) Object.assign(Polyfill, earlier);
  };
}

/** The name of the field that goes from 0 to 1 when a pending promise gets its first handler. */
function findHandlerCount(Polyfill: PromiseConstructor): string | undefined {
  const probe = new Polyfill(() => {});
  const zeros = Object.keys(probe).filter((key) => get(probe, key) === 0);
  void probe.then(() => {});
  return zeros.find((key) => get(probe, key) === 1);
}
