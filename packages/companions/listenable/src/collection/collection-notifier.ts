import { noteCopy } from '../cell/copies.js';
import { Notifier } from '../notifier.js';
import type { NotifierOptions } from '../options.js';

/** A collection whose value is a read-only copy, made when first read after a change. */
export abstract class CollectionNotifier<View extends object, Item> extends Notifier<View, Item> {
  #view: View | undefined;

  constructor(options: NotifierOptions<Item>) {
    super(() => (this.#view ??= noteCopy(Object.freeze(this.copy()))), options);
  }

  /**
   * Calls `work` and notifies once for all its writes, when the outermost transaction returns or
   * throws. Nothing is rolled back, and writes after an `await` are not part of it.
   */
  transaction<Returned>(work: () => Returned): Returned {
    return this.transact(work);
  }

  protected abstract copy(): View;

  protected override changed(isAnnounced: boolean): void {
    this.#view = undefined;
    super.changed(isAnnounced);
  }
}

/** Freezing does not reach the contents of a Map or a Set, so its writing methods are covered. */
export function readOnly<View extends object>(view: View, writers: readonly (keyof View)[]): View {
  for (const name of writers) Object.defineProperty(view, name, { value: refuseWrite });
  return view;
}

function refuseWrite(): never {
  throw new TypeError('Causeline listenable: the value is read-only. Write to the notifier.');
}
