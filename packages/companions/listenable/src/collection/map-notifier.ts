import { checkOptions } from '@causeline/core/base';
import { type NotifierOptions, notifierRules } from '../options.js';
import { CollectionNotifier, readOnly } from './collection-notifier.js';

/** A map that tells its listeners when it is written to. Its `equals` compares values, not keys. */
export class MapNotifier<K, V> extends CollectionNotifier<ReadonlyMap<K, V>, V> {
  readonly #entries: Map<K, V>;

  constructor(entries: Iterable<readonly [K, V]> = [], options: NotifierOptions<NoInfer<V>> = {}) {
    checkOptions('MapNotifier', options, notifierRules());
    super(options);
    this.#entries = new Map(entries);
  }

  get size(): number {
    return this.#entries.size;
  }

  get(key: K): V | undefined {
    return this.#entries.get(key);
  }

  has(key: K): boolean {
    return this.#entries.has(key);
  }

  keys(): IterableIterator<K> {
    return this.value.keys();
  }

  values(): IterableIterator<V> {
    return this.value.values();
  }

  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.value.entries();
  }

  set(key: K, value: V): this {
    if (this.dropsRepeats && this.has(key) && this.equals(this.get(key) as V, value)) return this;
    this.#entries.set(key, value);
    this.wrote();
    return this;
  }

  delete(key: K): boolean {
    const wasThere = this.#entries.delete(key);
    this.wrote(wasThere);
    return wasThere;
  }

  clear(): void {
    const { size } = this;
    this.#entries.clear();
    this.wrote(size > 0);
  }

  protected copy(): ReadonlyMap<K, V> {
    return readOnly(new Map(this.#entries), ['set', 'delete', 'clear']);
  }
}
