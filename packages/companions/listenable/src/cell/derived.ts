import { Cell } from './cell.js';
import { now } from './clock.js';
import type { Follower, Subscription } from './subscription.js';

/** What a computation returns to leave the value as it is. */
export const KEEP: unique symbol = /* @__PURE__ */ Symbol('keep');

/** Makes a value from the sources. The first time, there is no `last`, and it may not keep it. */
export type Compute<T> = (last: { readonly value: T } | undefined) => T | typeof KEEP;

interface Behaviour {
  readonly async?: boolean;
  /** Its value depends on the order of changes, so while listened to it looks at each of them. */
  readonly isEager?: boolean;
}

/** The notifications that wait for the end of a transaction. */
const postponed = /* @__PURE__ */ new Map<object, () => void>();

/** Called when a transaction ends. What waits for another one too is postponed again. */
export function wakePostponed(): void {
  const wakes = [...postponed.values()];
  postponed.clear();
  for (const wake of wakes) wake();
}

/**
 * A cell computed from others. It pulls from them when read, so it is current with no listener, and
 * where two paths lead from one source it never shows a mix of old and new.
 */
export class Derived<T> extends Cell<T> {
  readonly #sources: readonly Cell<unknown>[];
  readonly #compute: Compute<T>;
  readonly #isEager: boolean;
  #subscriptions: readonly Subscription[] = [];
  #last: { readonly value: T } | undefined;
  #failure: { readonly error: unknown } | undefined;
  #checkedAt = -1;
  #announcedAt = 0;
  #touchedAt = 0;
  /** Forgets what was computed from an open transaction. */
  #revert: (() => void) | undefined;

  constructor(
    sources: readonly Cell<unknown>[],
    compute: Compute<T>,
    { async, isEager = false }: Behaviour = {},
  ) {
    super({ async, onError: sources.find(({ onError }) => onError)?.onError });
    this.#sources = sources;
    this.#compute = compute;
    this.#isEager = isEager;
    this.#catchUp();
  }

  read(): T {
    this.refresh();
    if (this.#failure) throw this.#failure.error;
    return this.#last?.value as T;
  }

  override refresh(): void {
    this.#catchUp();
  }

  protected override connect(): void {
    this.refresh();
    this.#announcedAt = this.isUncommitted ? -1 : this.changedAt;
    const follower: Follower = {
      prepare: (at) => this.wake(at),
      deliver: (at) => this.deliver(at),
      touch: (at) => this.touch(at),
      end: () => this.#outlive(),
    };
    this.#subscriptions = this.#sources.map((source) => source.follow(follower));
  }

  protected override disconnect(): void {
    for (const subscription of this.#subscriptions) subscription.cancel();
    this.#subscriptions = [];
  }

  protected override touch(at: number): void {
    if (this.#touchedAt === at) return;
    this.#touchedAt = at;
    if (this.#isEager) this.refresh();
    super.touch(at);
  }

  /** Notifies of what has changed since the last notification, outside any of a source. */
  protected notifyLate(): void {
    const at = now();
    this.#prepareIfChanged(at);
    this.startDelivery(at);
  }

  /** Called when a source is about to notify. */
  protected wake(at: number): void {
    this.#prepareIfChanged(at);
  }

  /** Keeps the present value, in spite of what the sources have done until now. */
  protected skipChanges(): void {
    this.#checkedAt = now();
  }

  /** Ends with its last source. Until then, it announces a last write that a source did not get to. */
  #outlive(): void {
    if (this.#sources.every(({ hasEnded }) => hasEnded)) this.dispose();
    else if (this.listenerCount > 0) this.notifyLate();
  }

  #prepareIfChanged(at: number): void {
    this.refresh();
    if (this.isUncommitted) return void postponed.set(this, () => this.notifyLate());
    if (this.#announcedAt === this.changedAt) return;
    this.#announcedAt = this.changedAt;
    this.prepare(at);
  }

  #catchUp(): void {
    if (this.#checkedAt === now()) return;
    this.#revert?.();
    const checkedAt = this.#checkedAt;
    this.#checkedAt = now();
    let latest = 0;
    this.isUncommitted = false;
    for (const source of this.#sources) {
      source.refresh();
      latest = Math.max(latest, source.changedAt);
      this.isUncommitted ||= source.isUncommitted;
    }
    this.#revert = this.isUncommitted ? this.#savePoint(checkedAt) : undefined;
    if (latest > checkedAt && this.#recompute()) this.changedAt = latest;
  }

  #savePoint(checkedAt: number): () => void {
    const saved = [this.#last, this.#failure, this.changedAt, checkedAt] as const;
    return () => ([this.#last, this.#failure, this.changedAt, this.#checkedAt] = saved);
  }

  /** Says whether a reader would now get something else. */
  #recompute(): boolean {
    const hadFailed = this.#failure !== undefined;
    try {
      const value = this.#compute(this.#last);
      this.#failure = undefined;
      if (value === KEEP) return hadFailed;
      this.#last = { value };
    } catch (error) {
      // Kept, so that every reader gets the same error and it makes one report.
      this.#failure = { error };
    }
    return true;
  }
}
