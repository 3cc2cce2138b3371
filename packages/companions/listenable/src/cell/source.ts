import { Cell, type Delivery } from './cell.js';
import { tick } from './clock.js';

/** The cell of a notifier, which keeps the value itself and says when it has changed. */
export class Source<T> extends Cell<T> {
  readonly read: () => T;

  constructor(read: () => T, delivery: Delivery) {
    super(delivery);
    this.read = read;
  }

  /** Derived values see the change when they are read, whether or not it is announced. */
  change(isAnnounced: boolean): void {
    this.changedAt = tick();
    if (isAnnounced) this.announce();
  }
}
