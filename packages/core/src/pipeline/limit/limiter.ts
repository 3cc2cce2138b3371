import { type Rules, wholeNumber } from '../../base/check-options.js';
import { later } from '../../base/platform.js';

/** How many reports a group may send. */
export interface RateLimitOptions {
  /** The reports that one group may send in each window, 5 by default. */
  readonly max?: number | undefined;
  /** The length of a window in milliseconds, 60,000 by default. */
  readonly windowMs?: number | undefined;
}

export const RATE_LIMIT_RULES: Rules<RateLimitOptions> = {
  max: /* @__PURE__ */ wholeNumber(1),
  windowMs: /* @__PURE__ */ wholeNumber(1),
};

/** Past this many groups, the one that has been quiet for longest is sent on and forgotten. */
const MAX_GROUPS = 500;

export interface Limiter<Item> {
  /**
   * Sends one occurrence, or counts it. Returns the item that stands for it, and calls `make` only
   * if that is a new one.
   */
  offer(key: string, make: () => Item): Item;
  /** Sends every item that is waiting with a count. */
  flush(): void;
}

interface Group<Item> {
  readonly since: number;
  sent: number;
  /** The first repeat past the limit, which will carry the count of them all. */
  held?: { readonly item: Item; count: number; readonly cancel: () => void } | undefined;
}

/** Lets a few of each group through and counts the rest. The counts sent add up to the offers made. */
export function createLimiter<Item>(
  { max = 5, windowMs = 60_000 }: RateLimitOptions,
  send: (item: Item, occurrences: number) => void,
): Limiter<Item> {
  const groups = new Map<string, Group<Item>>();
  let latest: Group<Item> | undefined;

  function release(group: Group<Item>): void {
    const { held } = group;
    if (!held) return;
    group.held = undefined;
    held.cancel();
    send(held.item, held.count);
  }

  function groupFor(key: string, now: number): Group<Item> {
    let group = groups.get(key);
    // The clock may also have been set back.
    if (!group || Math.abs(now - group.since) >= windowMs) {
      if (group) release(group);
      group = { since: now, sent: 0 };
    }
    if (group === latest) return group;
    groups.delete(key);
    groups.set(key, (latest = group));
    if (groups.size > MAX_GROUPS) {
      const [quietKey, quiet] = groups.entries().next().value as [string, Group<Item>];
      groups.delete(quietKey);
      release(quiet);
    }
    return group;
  }

  return {
    offer(key, make) {
      const now = Date.now();
      const group = groupFor(key, now);
      if (group.sent < max) {
        group.sent++;
        const item = make();
        send(item, 1);
        return item;
      }
      group.held ??= {
        item: make(),
        count: 0,
        cancel: later(group.since + windowMs - now, () => release(group)),
      };
      group.held.count++;
      return group.held.item;
    },
    flush: () => [...groups.values()].forEach(release),
  };
}
