import { isThenable } from '@causeline/core/internal';
import { type OnError, handleFault } from './fault.js';

/** How many notifications the listeners of one write may cause before that is taken for a loop. */
const MAX_FOLLOW_UPS = 100_000;

/** One listener's hold on a listenable. */
export interface Subscription {
  /** Stops the calls at once, even in the middle of a notification. */
  readonly cancel: () => void;
}

/** Takes each new value, and its own subscription. What it throws or rejects with is reported. */
export type Listener<T> = (value: T, subscription: Subscription) => unknown;

interface Entry {
  listener: Listener<never> | undefined;
  readonly subscription: Subscription;
}

export interface Delivery {
  readonly async?: boolean | undefined;
  readonly onError?: OnError;
}

/** What is behind a listenable: a value, the time of its last change, and its listeners. */
export abstract class Cell<T> {
  /** When the value last changed, by the clock. It holds after `refresh`. */
  changedAt = 0;
  readonly onError: OnError;
  readonly #isAsync: boolean;
  /** Replaced and never edited, so that a notification can walk it while listeners come and go. */
  #entries: readonly Entry[] = [];
  #followUps: T[] | undefined;
  #isDelivering = false;
  #isScheduled = false;
  #isDisposed = false;

  constructor({ async = false, onError }: Delivery) {
    this.#isAsync = async;
    this.onError = onError;
  }

  abstract read(): T;

  /** Catches up with the sources. It never throws. */
  refresh(): void {}

  /** Called before the first listener is added. */
  protected connect(): void {}

  /** Called after the last listener is gone. */
  protected disconnect(): void {}

  get listenerCount(): number {
    return this.#entries.length;
  }

  listen(listener: Listener<T>): Subscription {
    const cancel = (): void => {
      if (!entry.listener) return;
      entry.listener = undefined;
      this.#entries = this.#entries.filter((other) => other !== entry);
      if (this.#entries.length === 0) this.disconnect();
    };
    const entry: Entry = { listener, subscription: { cancel } };
    if (this.#isDisposed) return entry.subscription;
    if (this.#entries.length === 0) this.connect();
    this.#entries = [...this.#entries, entry];
    return entry.subscription;
  }

  dispose(): void {
    this.#isDisposed = true;
    for (const { subscription } of this.#entries) subscription.cancel();
  }

  /** Tells the listeners the current value, now or in a microtask. It never throws. */
  protected announce(): void {
    if (this.#entries.length === 0) return;
    if (!this.#isAsync) return this.#deliver();
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    void Promise.resolve().then(() => {
      this.#isScheduled = false;
      if (this.#entries.length > 0) this.#deliver();
    });
  }

  #deliver(): void {
    let value: T;
    try {
      value = this.read();
    } catch (error) {
      return this.#fail(error);
    }
    // A listener's own write waits its turn. Otherwise later listeners would end on the older value.
    if (this.#isDelivering) return void (this.#followUps ??= []).push(value);
    this.#isDelivering = true;
    try {
      this.#callAll(value);
      if (this.#followUps) this.#followUp(this.#followUps);
    } finally {
      this.#followUps = undefined;
      this.#isDelivering = false;
    }
  }

  #followUp(values: readonly T[]): void {
    for (const value of values) {
      if (values.length > MAX_FOLLOW_UPS) {
        return this.#fail(
          new RangeError(
            'Causeline listenable: a listener keeps changing the value that it listens to. Make it stop once the value is right.',
          ),
          value,
        );
      }
      this.#callAll(value);
    }
  }

  #callAll(value: T): void {
    for (const { listener, subscription } of this.#entries) {
      try {
        const returned = listener?.(value as never, subscription);
        if (typeof returned === 'object') this.#watch(returned, value);
      } catch (error) {
        this.#fail(error, value);
      }
    }
  }

  #watch(returned: unknown, value: T): void {
    if (isThenable(returned)) returned.then(undefined, (error) => this.#fail(error, value));
  }

  #fail(error: unknown, value?: T): void {
    void handleFault(error, value, this.onError);
  }
}
