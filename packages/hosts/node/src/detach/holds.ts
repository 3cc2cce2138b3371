import { get } from '@causeline/core/base';
import { wrap } from '../process/wrap.js';

/** A timer or a socket: something that keeps a process alive unless it is unreferenced. */
export interface Handle {
  ref(): unknown;
  unref(): unknown;
}

const suspended = new WeakSet<Handle>();

/** Whether a handle's hold is taken away at the moment. */
export function isSuspended(handle: Handle): boolean {
  return suspended.has(handle);
}

/**
 * Takes away a handle's hold on the process, and returns the way to give it back. Its owner's own
 * `ref` and `unref` are noted meanwhile: gRPC lets go of a timer that never ends, and that must stand.
 */
export function suspendHold(handle: Handle): () => void {
  if (isSuspended(handle) || typeof get(handle, 'unref') !== 'function') return () => {};
  let isWanted = true;
  handle.unref();
  suspended.add(handle);
  let unwraps = [
    wrap(handle, 'ref', () => ((isWanted = true), handle)),
    wrap(handle, 'unref', () => ((isWanted = false), handle)),
    wrap(handle, 'hasRef', () => isWanted),
  ];
  return () => {
    if (unwraps.length === 0) return;
    for (const unwrap of unwraps) unwrap();
    unwraps = [];
    suspended.delete(handle);
    if (isWanted) handle.ref();
  };
}
