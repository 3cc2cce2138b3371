import type { Cell } from './cell/cell.js';
import { now } from './cell/clock.js';
import { Debounced } from './cell/debounced.js';
import { type Compute, Derived, KEEP } from './cell/derived.js';
import type { Listener, Subscription } from './cell/subscription.js';
import { type Equals, checkFunction } from './options.js';

const cells = /* @__PURE__ */ new WeakMap<object, Cell<unknown>>();

/**
 * A value that can be read and listened to. What is derived from it holds it only while listened
 * to.
 *
 * - Without a listener, `debounce` does not wait, and `where` and `select` see only the values that
 *   are read. A `mergeWith` of those may then pick the wrong source.
 * - `select` may announce an unchanged value, if it was read between an unannounced change and its
 *   reversal.
 * - Listenables from two copies of Causeline cannot be combined.
 *
 * This many steps in one turn of the event loop are taken for a loop:
 * - 50,000 notifications of one listenable, or 100,000 in a row from synchronous listeners.
 * - 10,000 calls of one command's `run`, or 200 nested. `undo` and `redo` count too, if a listener
 *   or hook calls them as a run ends. A dropped one resolves with `false`.
 * - 1,000 calls of the commands' `onError`, or of a registry's listeners.
 * - 100,000 calls of `runAsync`, and other calls of `undo` and `redo`. These are only delayed.
 *
 * A long loop of your own may be delayed, but loses no write. If about 160 MB of a collection's
 * copies are waiting for its listeners, they skip some values, and still end on the latest.
 */
export class Listenable<out T> {
  readonly #cell: Cell<T>;

  constructor(cell: Cell<T>) {
    this.#cell = cell;
    cells.set(this, cell);
  }

  /** The current value. */
  get value(): T {
    return this.#cell.read();
  }

  /** How many listeners there are. A derived value counts as one while it is listened to. */
  get listenerCount(): number {
    return this.#cell.listenerCount;
  }

  /** Calls `listener` on each notification from now on. */
  listen(listener: Listener<T>): Subscription {
    checkFunction('listen', listener);
    return this.#cell.listen(listener);
  }

  /** The first argument of React's `useSyncExternalStore`. */
  readonly subscribe = (onChange: () => void): (() => void) => this.listen(onChange).cancel;

  /** The second argument of React's `useSyncExternalStore`, and on a server the third. */
  readonly getSnapshot = (): T => this.value;

  /** The value, transformed. It notifies whenever this does. */
  map<U>(transform: (value: T) => U): Listenable<U> {
    checkFunction('map', transform);
    return this.#derive(() => transform(this.value));
  }

  /** A part of the value. It notifies only when that part changes. */
  select<U>(pick: (value: T) => U, equals: Equals<U> = Object.is): Listenable<U> {
    checkFunction('select', pick);
    checkFunction('select', equals);
    return this.#derive<U>((last) => {
      const part = pick(this.value);
      return last && equals(last.value, part) ? KEEP : part;
    });
  }

  /** The latest value that was seen to pass a test, and `fallback` until there is one. */
  where<U extends T, F = U>(test: (value: T) => value is U, fallback: F): Listenable<U | F>;
  /** The latest value that was seen to pass a test, and `fallback` until there is one. */
  where<F = T>(test: (value: T) => boolean, fallback: F): Listenable<T | F>;
  where(test: (value: T) => boolean, fallback: unknown): Listenable<unknown> {
    checkFunction('where', test);
    const compute: Compute<unknown> = (last) => {
      const { value } = this;
      if (test(value)) return value;
      return last ? KEEP : fallback;
    };
    return new Listenable(new Derived([this.#cell], compute, { isEager: true }));
  }

  /** The value once it has been left alone for `ms`. With no listener it does not wait. */
  debounce(ms: number): Listenable<T> {
    return new Listenable(new Debounced(this.#cell, ms));
  }

  /** The same value, notifying in a microtask, once for all the changes until then. */
  defer(): Listenable<T> {
    return new Listenable(new Derived([this.#cell], () => this.value, { async: true }));
  }

  /** The value of whichever changed last, this or one of the others. It starts as this one's. */
  mergeWith<Others extends readonly Listenable<unknown>[]>(
    ...others: Others
  ): Listenable<T | Others[number]['value']> {
    const sources = cellsOf('mergeWith', [this, ...others]);
    const createdAt = now();
    const compute = (): unknown => {
      let [latest, latestAt]: [Cell<unknown>, number] = [this.#cell, createdAt];
      for (const source of sources) {
        if (source.changedAt > latestAt) [latest, latestAt] = [source, source.changedAt];
      }
      return latest.read();
    };
    return new Listenable(new Derived(sources, compute, { isEager: true }));
  }

  #derive<U>(compute: Compute<U>): Listenable<U> {
    return new Listenable(new Derived([this.#cell], compute));
  }
}

type ValuesOf<Sources extends readonly Listenable<unknown>[]> = {
  readonly [Index in keyof Sources]: Sources[Index]['value'];
};

/** The values of any number of listenables, as a tuple. It notifies when any of them does. */
export function combineLatest<Sources extends readonly Listenable<unknown>[]>(
  ...sources: Sources
): Listenable<ValuesOf<Sources>> {
  const parts = cellsOf('combineLatest', sources);
  return new Listenable(
    new Derived(parts, () => parts.map((part) => part.read()) as ValuesOf<Sources>),
  );
}

function cellsOf(caller: string, sources: readonly object[]): Cell<unknown>[] {
  return sources.map((source) => {
    const cell = cells.get(source);
    if (cell) return cell;
    throw new TypeError(`Causeline ${caller}: pass listenables, each as an argument of its own.`);
  });
}
