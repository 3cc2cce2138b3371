import { LoopGuard, isFailedResult } from '@causeline/companions-base';
import { isThenable } from '@causeline/core/base';
import { now } from './clock.js';
import { seesArguments, weightOf } from './copies.js';
import { type OnError, handleFault, loopFault } from './fault.js';
import type { Follower, Listener, Subscription } from './subscription.js';

/** How many notifications the listeners of one write may cause before that is taken for a loop. */
const MAX_FOLLOW_UPS = 100_000;

/** The weight of the copies that may be kept for the listeners. It is about 160 MB. */
const MAX_BACKLOG = 20_000_000;

/** While async listeners hold more than that, each of their steps counts as this many. */
const STEPS_IF_OVERLOADED = 100;

const UNREAD = /* @__PURE__ */ Symbol();

interface Entry {
  listener: Listener<never> | undefined;
  follower: Follower | undefined;
  readonly subscription: Subscription;
  takesValue?: boolean;
}

interface Notice<T> {
  readonly value: T | typeof UNREAD;
  readonly at: number;
  /** The weight of the values in the queue, summed up to this one. */
  readonly weightSoFar: number;
  /** A later value was left out, since the queue was full. */
  isOutdated: boolean;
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
  /** Whether the value comes from a transaction that is still open. It holds after `refresh`. */
  isUncommitted = false;
  /** Whether it is disposed and has made its last notification. */
  hasEnded = false;
  readonly onError: OnError;
  readonly #isAsync: boolean;
  /** Replaced and never edited, so that a notification can walk it while listeners come and go. */
  #entries: readonly Entry[] = [];
  /** The two ends of the queue of what the listeners have yet to hear. */
  #first: Notice<T> | undefined;
  #last: Notice<T> | undefined;
  #guard: LoopGuard | undefined;
  #isCostly = false;
  /** The weight of the values that async listeners are still working on. */
  #weightInUse = 0;
  #dueAt = 0;
  #isDelivering = false;
  #isScheduled = false;
  #isDisposed = false;
  #hasLooped = false;

  constructor({ async = false, onError }: Delivery) {
    this.#isAsync = async;
    this.onError = onError;
  }

  abstract read(): T;

  /** Catches up with the sources. It never throws. */
  refresh(): void {}

  /** Whether the values after this one are to be read only for a listener that takes them. */
  protected isCostly(_value: T): boolean {
    return false;
  }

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
    if (this.#entries.length === 0 && !this.#isDisposed) this.connect();
    if (this.hasEnded) follower?.end();
    else this.#entries = [...this.#entries, entry];
    return entry.subscription;
  }

  /** Drops the listeners, once they have heard what is on its way to them. */
  dispose(): void {
    this.#isDisposed = true;
    if (this.#isDelivering || this.#first || this.#isScheduled) return;
    this.hasEnded = true;
    for (const { follower, subscription } of this.#entries) {
      subscription.cancel();
      follower?.end();
    }
  }

  /** Takes back the notification that is due in a microtask, if there is one. */
  unschedule(): void {
    this.#isScheduled = false;
  }

  /** Tells what follows of a change that is not announced now. */
  protected touch(at: number): void {
    for (const { follower } of this.#entries) follower?.touch(at);
  }

  /** Tells the listeners the current value, now or in a microtask. It never throws. */
  protected announce(): void {
    const at = now();
    this.prepare(at);
    this.startDelivery(at);
  }

  /** The first half of a notification, which takes down the value here and in all that follows. */
  protected prepare(at: number): void {
    if (this.#entries.length === 0 || this.#isDisposed) return;
    if (!this.#isAsync) return this.#enqueue(at);
    this.touch(at);
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    void Promise.resolve().then(() => {
      if (!this.#isScheduled) return;
      this.#isScheduled = false;
      const later = now();
      if (this.#entries.length > 0) this.#enqueue(later);
      this.startDelivery(later);
    });
  }

  /** Begins the second half in this cell. Every loop of async listeners comes through here. */
  protected startDelivery(at: number): void {
    if (this.#isDelivering || !this.#first) return this.deliver(at);
    // The guard stops a loop after two turns.
    this.#guard ??= new LoopGuard({ maxSteps: MAX_FOLLOW_UPS / 2, onLoop: () => this.#stopLoop() });
    const countsAs = this.#weightInUse > MAX_BACKLOG ? STEPS_IF_OVERLOADED : 1;
    this.#guard.pass(() => this.deliver(at), { countsAs });
  }

  /** The second half, which calls the listeners with each value that was taken down until `at`. */
  protected deliver(at: number): void {
    if (at > this.#dueAt) this.#dueAt = at;
    // A listener's own write waits its turn. Otherwise later listeners would end on the older value.
    if (this.#isDelivering) return;
    this.#isDelivering = true;
    try {
      for (let steps = 0; this.#first && this.#first.at <= this.#dueAt; steps++) {
        const notice = this.#first;
        if (steps > MAX_FOLLOW_UPS) return this.#stopLoop();
        this.#first = notice.next;
        if (!this.#first) this.#last = undefined;
        this.#callAll(notice);
        // The listeners always end on the current value.
        if (notice.isOutdated && !this.#first) this.#enqueue((this.#dueAt = now()));
      }
    } finally {
      this.#isDelivering = false;
      if (this.#isDisposed) this.dispose();
    }
  }

  #enqueue(at: number): void {
    const queued = this.#last?.weightSoFar ?? 0;
    if (this.#first && this.#last && queued - this.#first.weightSoFar > MAX_BACKLOG) {
      this.#last.isOutdated = true;
      return this.touch(at);
    }
    let notice: Notice<T>;
    try {
      const value = this.#isCostly && !this.#entries.some(takesValue) ? UNREAD : this.read();
      const weightSoFar = queued + weightOf(value);
      if (value !== UNREAD) this.#isCostly = this.isCostly(value);
      notice = { value, at, weightSoFar, isOutdated: false, next: undefined };
    } catch (error) {
      return this.#fail(error);
    }
    if (this.#last) this.#last.next = notice;
    else this.#first = notice;
    this.#last = notice;
    for (const { follower } of this.#entries) follower?.prepare(at);
  }

  #stopLoop(): void {
    const value = this.#valueOf(this.#first?.value);
    this.#first = this.#last = undefined;
    // `onError` may be what starts the loop again, so it is told only once.
    void handleFault(loopFault(), value, this.#hasLooped ? undefined : this.onError);
    this.#hasLooped = true;
  }

  #callAll({ value, at }: Notice<T>): void {
    for (const entry of this.#entries) {
      const { listener, follower, subscription } = entry;
      try {
        // It has come since the notice was queued.
        if (value === UNREAD && takesValue(entry)) value = this.read();
        const returned = listener ? listener(value as never, subscription) : follower?.deliver(at);
        if (typeof returned === 'object') this.#watch(returned, value);
      } catch (error) {
        this.#fail(error, value);
      }
    }
  }

  #watch(returned: unknown, value: Notice<T>['value']): void {
    // A listener such as `(result) => (last = result)` only hands back what it was given.
    const check = (outcome: unknown): void => {
      if (outcome !== value && isFailedResult(outcome)) this.#fail(outcome, value);
    };
    if (!isThenable(returned)) return check(returned);
    const weight = weightOf(value);
    const settle = (next: (outcome: unknown) => void) => (outcome: unknown) => {
      this.#weightInUse -= weight;
      next(outcome);
    };
    const fail = (error: unknown): void => this.#fail(error, value);
    this.#weightInUse += weight;
    returned.then(settle(check), settle(fail));
  }

  #fail(error: unknown, value?: Notice<T>['value']): void {
    void handleFault(error, this.#valueOf(value), this.onError);
  }

  #valueOf(value: Notice<T>['value'] | undefined): T | undefined {
    return value === UNREAD ? this.read() : value;
  }
}

/** A follower reads what it needs by itself. */
function takesValue(entry: Entry): boolean {
  return (entry.takesValue ??= !!entry.listener && seesArguments(entry.listener));
}
