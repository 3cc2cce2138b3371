import { get, put, safely } from '@causeline/core/base';
import type { Crash } from '../translate.js';

/** Gives the id to set before a crash is recorded, or undefined to leave the session's as it is. */
export type NextUserId = (crash: Crash, isLive: boolean) => string | undefined;

/** A user id holds for the whole session. It is only ever taken away if it was set from here. */
export function followUser(): NextUserId {
  let latest = '';
  // A stored report's user may not be this session's. Its key still names that user.
  return ({ scope: { user } }, isLive) => (isLive && user !== latest ? (latest = user) : undefined);
}

type Setter = (id: string | undefined) => void;

const setters = /* @__PURE__ */ new WeakMap<object, Setter>();

/** Sets the id in React Native's SDK, unless the app has one there. No method reads that, so its calls are watched. */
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
