import { get } from '@causeline/core/base';
import { wrap } from '../process/wrap.js';

/** A timer or a socket: something that keeps a process alive unless it is unreferenced. */
export interface Handle {
  ref(): unknown;
  unref(): unknown;
}

/** For each handle whose hold is taken away: for how many callers, and the way to give it back. */
const suspensions = new WeakMap<Handle, { count: number; readonly end: () => void }>();

/**
 * Takes away a handle's hold on the process, and returns the way to give it back. A pooled socket may
 * pass from one send to the next, so it gets its hold back only once every caller has said so.
 */
export function suspendHold(handle: Handle): () => void {
  if (typeof get(handle, 'unref') !== 'function') return () => {};
  const suspension = suspensions.get(handle) ?? { count: 0, end: suspend(handle) };
  suspensions.set(handle, suspension);
  suspension.count++;
  let isOver = false;
  return () => {
    if (!isOver && --suspension.count === 0) {
      suspensions.delete(handle);
      suspension.end();
    }
    isOver = true;
  };
}

/** The owner's own `ref` and `unref` are noted: gRPC lets go of a timer that never ends, and that must stand. */
function suspend(handle: Handle): () => void {
  const inherited = Object.getPrototypeOf(handle) as Partial<Handle>;
  let isWanted = true;
  handle.unref();
  const unwraps = [
    wrap(handle, 'ref', () => {
      isWanted = true;
      // Whoever watches sockets being taken from a pool must hear of this one too.
      inherited.ref?.call(handle);
      inherited.unref?.call(handle);
      return handle;
    }),
    wrap(handle, 'unref', () => ((isWanted = false), handle)),
    wrap(handle, 'hasRef', () => isWanted),
  ];
  return () => {
    for (const unwrap of unwraps) unwrap();
    if (isWanted) handle.ref();
  };
}
