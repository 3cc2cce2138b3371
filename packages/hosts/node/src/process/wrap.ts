import { safely } from '@causeline/core/base';

/** Stands around one call of a function. `call` makes that call. */
export type Wrapper = (call: () => unknown, self: unknown, args: readonly unknown[]) => unknown;

/** Wraps a method of `owner`, and keeps its properties. Returns a function to undo that. */
export function wrap(owner: object, key: string, wrapper: Wrapper): () => void {
  const methods = owner as Record<string, (...args: unknown[]) => unknown>;
  const original = methods[key];
  if (typeof original !== 'function') return () => {};
  const isOwn = Object.hasOwn(owner, key);
  let isActive = true;
  const wrapped = new Proxy(original, {
    apply(target, self, args: unknown[]) {
      const call = (): unknown => Reflect.apply(target, self, args);
      return isActive ? wrapper(call, self, args) : call();
    },
  });
  safely(() => (methods[key] = wrapped));
  return () => {
    // One that others have wrapped in turn cannot be taken out, so it only passes calls on.
    isActive = false;
    if (methods[key] !== wrapped) return;
    if (isOwn) methods[key] = original;
    else delete methods[key];
  };
}
