import type { Cell } from './cell.js';
import { tick } from './clock.js';
import { Derived } from './derived.js';

/** A longer delay overflows, and the timer fires at once. */
const MAX_MS = 2 ** 31 - 1;

/** Follows its source after a quiet time. With no listener there is no timer, and so no delay. */
export class Debounced<T> extends Derived<T> {
  readonly #ms: number;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(source: Cell<T>, ms: number) {
    if (typeof ms !== 'number' || !(ms >= 0 && ms <= MAX_MS)) {
      throw new RangeError(`Causeline debounce: pass milliseconds from 0 to ${MAX_MS}.`);
    }
    super([source], () => source.read());
    this.#ms = ms;
  }

  override refresh(): void {
    if (this.listenerCount === 0 || this.isUncommitted) super.refresh();
  }

  protected override wake(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#settle();
      this.notifyLate();
    }, this.#ms);
  }

  protected override disconnect(): void {
    clearTimeout(this.#timer);
    super.disconnect();
    // A change that was waiting when the source was disposed never arrives, for readers either.
    if (this.hasEnded) this.skipChanges();
    else this.#settle();
  }

  #settle(): void {
    const before = this.changedAt;
    super.refresh();
    // What derives from this may have looked since the source changed, so the change is dated now.
    if (this.changedAt !== before) this.changedAt = tick();
  }
}
