import { get, put, safely } from '@causeline/core/base';
import type { Crash } from '../translate.js';

/** Gives the id to set before a crash is recorded, or undefined to leave the session's as it is. */
export type NextUserId = (crash: Crash, isLive: boolean) => string | undefined;

/** A user id holds until the app ends, so only an id that this adapter set is ever cleared. */
export function followUser(): NextUserId {
  let latest = '';
  // A stored report may belong to another user, who is then named only by the key `causeline.user`.
  return ({ scope: { user } }, isLive) => (isLive && user !== latest ? (latest = user) : undefined);
}

type Setter = (id: string | undefined) => void;

const setters = /* @__PURE__ */ new WeakMap<object, Setter>();

/** Sets the user id unless the app has. The SDK has no getter, so `setUserId` is wrapped. */
export function userIdSetterOf(instance: object): Setter {
  const known = setters.get(instance);
  if (known) return known;
  const own = get(instance, 'setUserId') as (id: string) => Promise<unknown>;
  let isApps = false;
  const watched = (id: string): unknown => ((isApps = !!id), own.call(instance, id));
  if (typeof own === 'function') safely(() => put(instance, 'setUserId', watched, false));
  const setter: Setter = (id) => {
    if (id !== undefined && !isApps) safely(() => void own.call(instance, id).catch(() => {}));
  };
  setters.set(instance, setter);
  return setter;
}
