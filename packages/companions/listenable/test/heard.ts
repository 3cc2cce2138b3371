import type { Listenable } from '../src/index.js';

/** The values that a listenable announces from now on. */
export function heard<T>(listenable: Listenable<T>): T[] {
  const values: T[] = [];
  listenable.listen((value) => values.push(value));
  return values;
}
