import { Notifier } from '../notifier.js';
import type { NotifierOptions } from '../options.js';

/** A collection whose value is a read-only copy, made when first read after a change. */
export abstract class CollectionNotifier<View extends object, Item> extends Notifier<View, Item> {
  #view: View | undefined;
  #openTransactions = 0;
  #isNotificationDue = false;

  constructor(options: NotifierOptions<Item>) {
    super(() => (this.#view ??= Object.freeze(this.copy())), options);
  }

  /**
   * Calls `work` and notifies once for all its writes, when the outermost transaction returns or
   * throws. Nothing is rolled back, and writes after an `await` are not part of it.
   */
  transaction<Returned>(work: () => Returned): Returned {
    this.#openTransactions++;
    try {
      return work();
    } finally {
      if (--this.#openTransactions === 0 && this.#isNotificationDue) {
        this.#isNotificationDue = false;
        super.changed(true);
      }
    }
  }

  protected abstract copy(): View;

  protected override changed(isAnnounced: boolean): void {
    this.#view = undefined;
    const isHeld = this.#openTransactions > 0;
    if (isHeld && isAnnounced) this.#isNotificationDue = true;
    super.changed(isAnnounced && !isHeld);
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
