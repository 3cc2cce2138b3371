import { get } from '@causeline/core/base';

/** Throws if an SDK was passed and lacks one of these functions. None at all is only warned of. */
export function checkSdk(sdk: unknown, functions: readonly string[], fix: string): void {
  if (sdk && functions.some((name) => typeof get(sdk, name) !== 'function')) {
    throw new TypeError(`Causeline ${fix}.`);
  }
}

/** An error to give an SDK. Both that take one insist on a real Error, and one writes on it. */
export function errorWith(fields: Pick<Error, 'name' | 'message'> & { stack: string }): Error {
  return Object.assign(new Error(), fields);
}
