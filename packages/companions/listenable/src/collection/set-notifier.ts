import { checkOptions } from '@causeline/core/base';
import { type NotifierOptions, SET_RULES } from '../options.js';
import { CollectionNotifier, readOnly } from './collection-notifier.js';

/** A set that tells its listeners when it is written to. It compares items as a `Set` does. */
export class SetNotifier<T> extends CollectionNotifier<ReadonlySet<T>, unknown> {
  readonly #items: Set<T>;

  constructor(items: Iterable<T> = [], options: Omit<NotifierOptions<T>, 'equals'> = {}) {
    checkOptions('SetNotifier', options, SET_RULES);
    super(options);
    this.#items = new Set(items);
  }

  get size(): number {
    return this.#items.size;
  }

  has(item: T): boolean {
    return this.#items.has(item);
  }

  [Symbol.iterator](): IterableIterator<T> {
    return this.value.values();
  }

  add(item: T): this {
    const { size } = this;
    this.wrote(this.#items.add(item).size > size);
    return this;
  }

  delete(item: T): boolean {
    const wasThere = this.#items.delete(item);
    this.wrote(wasThere);
    return wasThere;
  }

  clear(): void {
    const { size } = this;
    this.#items.clear();
    this.wrote(size > 0);
  }

  protected copy(): ReadonlySet<T> {
    return readOnly(new Set(this.#items), ['add', 'delete', 'clear']);
  }
}
