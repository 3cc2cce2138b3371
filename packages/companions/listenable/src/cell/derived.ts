import { Cell, type Follower, type Subscription } from './cell.js';
import { now } from './clock.js';

/** What a computation returns to leave the value as it is. */
export const KEEP: unique symbol = /* @__PURE__ */ Symbol('keep');

/** Makes a value from the sources. The first time, there is no `last`, and it may not keep it. */
export type Compute<T> = (last: { readonly value: T } | undefined) => T | typeof KEEP;

/**
 * A cell computed from others. It pulls from them when read, so it is current with no listener, and
 * where two paths lead from one source it never shows a mix of old and new.
 */
export class Derived<T> extends Cell<T> {
  readonly #sources: readonly Cell<unknown>[];
  readonly #compute: Compute<T>;
  #subscriptions: readonly Subscription[] = [];
  #last: { readonly value: T } | undefined;
  #failure: { readonly error: unknown } | undefined;
  #checkedAt = -1;
  #announcedAt = 0;

  constructor(sources: readonly Cell<unknown>[], compute: Compute<T>, async = false) {
    super({ async, onError: sources.find(({ onError }) => onError)?.onError });
    this.#sources = sources;
    this.#compute = compute;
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
    this.#announcedAt = this.changedAt;
    const follower: Follower = {
      prepare: (at) => this.wake(at),
      deliver: (at) => this.deliver(at),
    };
    this.#subscriptions = this.#sources.map((source) => source.follow(follower));
  }

  protected override disconnect(): void {
    for (const subscription of this.#subscriptions) subscription.cancel();
    this.#subscriptions = [];
  }

  /** Called when a source is about to notify. */
  protected wake(at: number): void {
    this.refresh();
    if (this.#announcedAt === this.changedAt) return;
    this.#announcedAt = this.changedAt;
    this.prepare(at);
  }

  #catchUp(): void {
    const checkedAt = this.#checkedAt;
    if (checkedAt === now()) return;
    this.#checkedAt = now();
    let latest = 0;
    for (const source of this.#sources) {
      source.refresh();
      latest = Math.max(latest, source.changedAt);
    }
    if (latest > checkedAt && this.#recompute()) this.changedAt = latest;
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
