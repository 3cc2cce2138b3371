import { Cell, type Delivery } from './cell.js';
import { tick } from './clock.js';
import { weightOf } from './copies.js';
import { wakePostponed } from './derived.js';

/** The weight from which a collection's copy is worth avoiding. */
const LARGE = 1000;

/** The cell of a notifier, which keeps the value itself and says when it has changed. */
export class Source<T> extends Cell<T> {
  readonly read: () => T;
  #isAnnouncementDue = false;

  constructor(read: () => T, delivery: Delivery) {
    super(delivery);
    this.read = read;
  }

  protected override isCostly(value: T): boolean {
    return weightOf(value) > LARGE;
  }

  /** Derived values see the change when they are read, whether or not it is announced. */
  change(isAnnounced: boolean): void {
    this.changedAt = tick();
    if (this.isUncommitted) this.#isAnnouncementDue ||= isAnnounced;
    else if (isAnnounced) this.announce();
    else this.touch(this.changedAt);
  }

  /** Until the outermost `work` ends, neither this cell nor any that derives from it notifies. */
  transact<Returned>(work: () => Returned): Returned {
    if (this.isUncommitted) return work();
    this.isUncommitted = true;
    this.#isAnnouncementDue = false;
    // Derived cells look at their sources only when the clock has moved.
    tick();
    try {
      return work();
    } finally {
      this.isUncommitted = false;
      if (this.#isAnnouncementDue) this.change(true);
      else this.touch(tick());
      wakePostponed();
    }
  }
}
