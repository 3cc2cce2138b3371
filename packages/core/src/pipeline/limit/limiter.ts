import { type Rules, wholeNumber } from '../../base/check-options.js';
import { later } from '../../base/platform.js';
import type { Folded } from '../../model/report.js';
import type { Grouping } from '../group/group.js';
import { createCheckpoints } from './checkpoints.js';
import { type Tally, createTally } from './tally.js';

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

const DEFAULT_MAX = 5;

/**
 * A site makes at most 30 reports in a window, the last of which counts whatever found no room.
 * A failure gets a report of its own while its site has made fewer than this. So repeats leave room
 * for new wording, and a flood of names leaves room for another status or table.
 */
const ROOM = { repeat: 18, newVariant: 24, newKind: 29 };

/** Past this many sites, the one that has been quiet for longest is sent on and forgotten. */
const MAX_SITES = 500;

/** One occurrence. Its functions are called only when they are needed. */
export interface Offer<Item> extends Pick<Grouping, 'site' | 'kind' | 'variant'> {
  readonly make: () => Item;
  readonly title: () => string;
}

export interface Limiter<Item> {
  /** Sends one occurrence, or counts it. Returns the item that stands for it. */
  offer(offer: Offer<Item>): Item;
  /** Sends every item that is waiting with a count. */
  flush(): void;
}

/** An item that waits for the end of its window, to carry the count of all that followed it. */
interface Held<Item> {
  readonly item: Item;
  readonly tally: Tally;
}

/** What one site has sent and counted in its current window. */
interface Site<Item> {
  readonly since: number;
  reports: number;
  readonly kinds: Set<string>;
  /** How many reports each variant has sent. */
  readonly sent: Map<string, number>;
  /** By variant, or under `OTHERS`. */
  readonly held: Map<string, Held<Item>>;
  cancelFlush?: (() => void) | undefined;
}

const OTHERS = '';

/**
 * Lets a few of each failure through and counts the rest. The counts sent add up to the offers made.
 * `save` is given each count from time to time while it grows, and never after it has been sent.
 */
export function createLimiter<Item>(
  { max = DEFAULT_MAX, windowMs = 60_000 }: RateLimitOptions,
  send: (item: Item, occurrences: number, folded?: readonly Folded[]) => void,
  save?: typeof send,
  onCount?: (item: Item, occurrences: number) => void,
): Limiter<Item> {
  const scale = Math.max(max / DEFAULT_MAX, 1);
  const sites = new Map<string, Site<Item>>();
  const checkpoints = createCheckpoints<Held<Item>>(({ item, tally }) =>
    save?.(item, tally.total(), tally.folded()),
  );
  let latest: Site<Item> | undefined;

  function flush(site: Site<Item>): void {
    const held = [...site.held.values()];
    site.held.clear();
    site.cancelFlush?.();
    site.cancelFlush = undefined;
    for (const one of held) checkpoints.forget(one);
    for (const { item, tally } of held) send(item, tally.total(), tally.folded());
  }

  function siteFor(key: string, now: number): Site<Item> {
    let site = sites.get(key);
    // The clock may also have been set back.
    if (!site || Math.abs(now - site.since) >= windowMs) {
      if (site) flush(site);
      site = { since: now, reports: 0, kinds: new Set(), sent: new Map(), held: new Map() };
    }
    if (site === latest) return site;
    sites.delete(key);
    sites.set(key, (latest = site));
    if (sites.size > MAX_SITES) {
      const [quietKey, quiet] = sites.entries().next().value as [string, Site<Item>];
      sites.delete(quietKey);
      flush(quiet);
    }
    return site;
  }

  function count(site: Site<Item>, key: string, offer: Offer<Item>, now: number): Item {
    const held = site.held.get(key) ?? { item: offer.make(), tally: createTally() };
    site.held.set(key, held);
    site.cancelFlush ??= later(site.since + windowMs - now, () => flush(site));
    held.tally.add(offer);
    onCount?.(held.item, held.tally.total());
    checkpoints.changed(held, now);
    return held.item;
  }

  return {
    offer(offer) {
      const { kind, variant } = offer;
      const now = Date.now();
      const site = siteFor(offer.site, now);
      if (site.held.has(variant)) return count(site, variant, offer, now);

      const sent = site.sent.get(variant) ?? 0;
      const room = sent > 0 ? ROOM.repeat : site.kinds.has(kind) ? ROOM.newVariant : ROOM.newKind;
      if (site.reports >= room * scale) return count(site, OTHERS, offer, now);
      site.reports++;
      if (sent >= max) return count(site, variant, offer, now);

      site.kinds.add(kind);
      site.sent.set(variant, sent + 1);
      const item = offer.make();
      send(item, 1);
      return item;
    },
    flush: () => [...sites.values()].forEach(flush),
  };
}
