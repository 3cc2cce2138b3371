import { get, put } from '@causeline/core/base';

/**
 * What is kept on one of the SDK's objects under a key. `setUp` runs only if nothing is there yet, so
 * every `init` and every copy of Causeline shares one wrapper of a method.
 */
export function setUpOnce<T>(owner: object, key: symbol, setUp: () => T): T {
  if (!get(owner, key)) put(owner, key, setUp(), false);
  return get(owner, key) as T;
}
