import { checkOptions } from '@causeline/core/base';
import { type NotifierOptions, notifierRules } from '../options.js';
import { CollectionNotifier } from './collection-notifier.js';

/** A list that tells its listeners when it is written to. Methods named as an array's act as those do. */
export class ListNotifier<T> extends CollectionNotifier<readonly T[], T> {
  #items: T[];

  constructor(items: Iterable<T> = [], options: NotifierOptions<NoInfer<T>> = {}) {
    checkOptions('ListNotifier', options, notifierRules());
    super(options);
    this.#items = [...items];
  }

  get length(): number {
    return this.#items.length;
  }

  at(index: number): T | undefined {
    // The array's own `at` is newer than the oldest browsers that are supported.
    const place = Math.trunc(index) || 0;
    return this.#items[place < 0 ? this.#items.length + place : place];
  }

  /** The index of the first item that `equals` this one, or -1. */
  indexOf(item: T): number {
    return this.#items.findIndex((other) => this.equals(other, item));
  }

  includes(item: T): boolean {
    return this.indexOf(item) >= 0;
  }

  [Symbol.iterator](): IterableIterator<T> {
    return this.value.values();
  }

  /** Replaces the item at an index, which must exist. */
  set(index: number, item: T): void {
    this.#checkIndex('set', index);
    this.splice(index, 1, item);
  }

  push(...items: T[]): number {
    const length = this.#items.push(...items);
    this.wrote(items.length > 0);
    return length;
  }

  unshift(...items: T[]): number {
    const length = this.#items.unshift(...items);
    this.wrote(items.length > 0);
    return length;
  }

  pop(): T | undefined {
    return this.splice(-1, 1)[0];
  }

  shift(): T | undefined {
    return this.splice(0, 1)[0];
  }

  splice(start: number, count = Infinity, ...items: T[]): T[] {
    const removed = this.#items.slice(start, this.#endOf(start, count));
    if (this.#isRepeat(removed, items)) return removed;
    this.#items.splice(start, count, ...items);
    this.wrote(removed.length + items.length > 0);
    return removed;
  }

  /** Takes out the first item that `equals` this one, and says whether there was one. */
  remove(item: T): boolean {
    const index = this.indexOf(item);
    return this.splice(index, index < 0 ? 0 : 1).length > 0;
  }

  /** Exchanges the items at two indexes, which must exist. */
  swap(a: number, b: number): void {
    this.#checkIndex('swap', a);
    this.#checkIndex('swap', b);
    const [first, second] = [this.#items[a] as T, this.#items[b] as T];
    if (this.#isRepeat([first], [second])) return;
    [this.#items[a], this.#items[b]] = [second, first];
    this.wrote();
  }

  sort(compare?: (a: T, b: T) => number): void {
    this.replace(this.copy().sort(compare));
  }

  reverse(): void {
    this.replace(this.copy().reverse());
  }

  clear(): void {
    this.replace([]);
  }

  /** Makes these the items of the list. */
  replace(items: Iterable<T>): void {
    const next = [...items];
    if (this.#isRepeat(this.#items, next)) return;
    this.#items = next;
    this.wrote();
  }

  protected copy(): T[] {
    return this.#items.slice();
  }

  #isRepeat(before: readonly T[], after: readonly T[]): boolean {
    return (
      this.dropsRepeats &&
      before.length === after.length &&
      before.every((item, index) => this.equals(item, after[index] as T))
    );
  }

  /** Where the items end that an array's `splice` would take out. */
  #endOf(start: number, count: number): number {
    const from = Math.trunc(start) || 0;
    return (from < 0 ? Math.max(this.length + from, 0) : from) + Math.max(count || 0, 0);
  }

  #checkIndex(method: string, index: number): void {
    if (Number.isInteger(index) && index >= 0 && index < this.length) return;
    throw new RangeError(
      `Causeline ListNotifier.${method}: there is no index ${index} in a list of ${this.length}.`,
    );
  }
}
