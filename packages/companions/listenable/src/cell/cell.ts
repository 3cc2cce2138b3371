import { isThenable } from '@causeline/core/base';
import { now } from './clock.js';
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

/** How a derived cell listens. `at` is the time of a notification, by the clock. */
export interface Follower {
  /** Called before any listener, as one of those may write and so replace the value. */
  readonly prepare: (at: number) => void;
  /** Called in its turn among the listeners. */
  readonly deliver: (at: number) => void;
}

interface Entry {
  listener: Listener<never> | undefined;
  follower: Follower | undefined;
  readonly subscription: Subscription;
}

interface Notice<T> {
  readonly value: T;
  readonly at: number;
  next: Notice<T> | undefined;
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
  /** The two ends of the queue of what the listeners have yet to hear. */
  #first: Notice<T> | undefined;
  #last: Notice<T> | undefined;
  #dueAt = 0;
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
    return this.#add(listener, undefined);
  }

  follow(follower: Follower): Subscription {
    return this.#add(undefined, follower);
  }

  #add(listener: Listener<T> | undefined, follower: Follower | undefined): Subscription {
    const cancel = (): void => {
      if (!entry.listener && !entry.follower) return;
      entry.listener = entry.follower = undefined;
      this.#entries = this.#entries.filter((other) => other !== entry);
      if (this.#entries.length > 0) return;
      this.#first = this.#last = undefined;
      this.disconnect();
    };
    const entry: Entry = { listener, follower, subscription: { cancel } };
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
    const at = now();
    this.prepare(at);
    this.deliver(at);
  }

  /** The first half of a notification, which takes down the value here and in all that follows. */
  protected prepare(at: number): void {
    if (this.#entries.length === 0) return;
    if (!this.#isAsync) return this.#enqueue(at);
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    void Promise.resolve().then(() => {
      this.#isScheduled = false;
      const later = now();
      if (this.#entries.length > 0) this.#enqueue(later);
      this.deliver(later);
    });
  }

  /** The second half, which calls the listeners with each value that was taken down until `at`. */
  protected deliver(at: number): void {
    if (at > this.#dueAt) this.#dueAt = at;
    // A listener's own write waits its turn. Otherwise later listeners would end on the older value.
    if (this.#isDelivering) return;
    this.#isDelivering = true;
    try {
      for (let count = 0; this.#first && this.#first.at <= this.#dueAt; count++) {
        const notice = this.#first;
        if (count > MAX_FOLLOW_UPS) return this.#stopLoop(notice.value);
        this.#first = notice.next;
        if (!this.#first) this.#last = undefined;
        this.#callAll(notice);
      }
    } finally {
      this.#isDelivering = false;
    }
  }

  #enqueue(at: number): void {
    let notice: Notice<T>;
    try {
      notice = { value: this.read(), at, next: undefined };
    } catch (error) {
      return this.#fail(error);
    }
    if (this.#last) this.#last.next = notice;
    else this.#first = notice;
    this.#last = notice;
    for (const { follower } of this.#entries) follower?.prepare(at);
  }

  #stopLoop(value: T): void {
    this.#first = this.#last = undefined;
    this.#fail(
      new RangeError(
        'Causeline listenable: a listener keeps changing the value that it listens to. Make it stop once the value is right.',
      ),
      value,
    );
  }

  #callAll({ value, at }: Notice<T>): void {
    for (const { listener, follower, subscription } of this.#entries) {
      try {
        const returned = listener ? listener(value as never, subscription) : follower?.deliver(at);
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
