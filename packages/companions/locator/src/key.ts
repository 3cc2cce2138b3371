import { getText, isObject } from '@causeline/core/base';

declare const TYPE: unique symbol;

/** A key for a service that has no class of its own, such as an interface or a setting. */
export interface Token<T> {
  /** What errors call the service. */
  readonly name: string;
  /** Carries the type, and does not exist at run time. */
  readonly [TYPE]: (service: T) => T;
}

/** What a service is known by: its class, which may be abstract, or a token. */
export type Key<T> = Token<T> | (abstract new (...args: never[]) => T);

/** Makes a typed key. Each call gives a different one, whatever the name. */
export function token<T>(name: string): Token<T> {
  if (typeof name !== 'string' || name === '') {
    throw new TypeError("Causeline token: give it a name, as in token<Config>('Config').");
  }
  return Object.freeze({ name }) as Token<T>;
}

/** `Database`, or `Database (replica)` for a named instance. It throws for what is no key. */
export function labelOf(key: unknown, name: string | undefined): string {
  const isKey = typeof key === 'function' || (isObject(key) && getText(key, 'name') !== undefined);
  if (!isKey) {
    const hint = key === undefined ? ' It is undefined, which a circular import can cause.' : '';
    throw new TypeError(`Causeline locator: a key must be a class or a token().${hint}`);
  }
  if (name !== undefined && typeof name !== 'string') {
    throw new TypeError("Causeline locator: the name must be a string, as in get(key, 'name').");
  }
  const label = getText(key, 'name') || 'an anonymous class';
  return name === undefined ? label : `${label} (${name})`;
}
