import { get } from '@causeline/core/base';

/** Throws if `sdk` lacks one of `functions`. A missing SDK passes, and the adapter warns later. */
export function checkSdk(sdk: unknown, functions: readonly string[], fix: string): void {
  if (sdk && functions.some((name) => typeof get(sdk, name) !== 'function')) {
    throw new TypeError(`Causeline ${fix}.`);
  }
}

/** A new error for the SDKs' `recordError`, which insists on a real Error and may write on it. */
export function errorWith(fields: Pick<Error, 'name' | 'message'> & { stack: string }): Error {
  return Object.assign(new Error(), fields);
}
