import { type Rules, wholeNumber } from '../../base/check-options.js';
import { later } from '../../base/platform.js';
import { IS_PAGE } from '../../base/target.js';
import type { Grouping } from '../../model/grouping.js';
import type { Count, RateLimitOptions } from '../../model/report.js';
import { createCheckpoints } from './checkpoints.js';
import { type Counted, type Tally, createTally } from './tally.js';

export const RATE_LIMIT_RULES: Rules<RateLimitOptions> = {
  max: /* @__PURE__ */ wholeNumber(1),
  windowMs: /* @__PURE__ */ wholeNumber(1),
};

export const DEFAULT_MAX = 5;
export const DEFAULT_WINDOW_MS = 60_000;

/**
 * A failure gets its own report while its site has made fewer than this many in the window. The more it
 * differs from those before, the higher its quota. So a flood of "order 7 failed", "order 8 failed" and
 * so on cannot crowd out a new message or status. One last report, the 30th, counts all the rest.
 */
const ROOM = { repeat: 18, newValue: 24, newVariant: 27, newKind: 29 };

/** Past this many sites, the one that has been quiet for longest is sent on and forgotten. */
const MAX_SITES = 500;

export type Offer = Grouping & Counted;

export interface Limiter<Item> {
  /** Sends or counts a failure, and returns the item that stands for it, new ones from `make`. */
  offer(offer: Offer, make: () => Item): Item;
  /** Adds a failure to the count that it belongs in. False if there is no such count yet. */
  count(offer: Offer): boolean;
  /** Sends every item that is waiting with a count. */
  flush(): void;
}

/** Where a limiter's items go. */
export interface LimiterCallbacks<Item> {
  readonly send: (item: Item, count: Count) => void;
  /** Given each count from time to time while it grows, and never after it has been sent. */
  readonly save?: ((item: Item, count: Count) => void) | undefined;
  readonly onCount?: ((item: Item, occurrences: number) => void) | undefined;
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
  /** The kinds and variants that have had a report. */
  readonly known: Set<string>;
  /** How many reports each exact failure has sent. */
  readonly sent: Map<string, number>;
  /** By the exact failure, by its variant, or under `OTHERS`. */
  readonly held: Map<string, Held<Item>>;
  cancelFlush?: (() => void) | undefined;
}

const OTHERS = '';

/** Lets a few of each failure through and counts the rest. The counts sent add up to the offers made. */
export function createLimiter<Item>(
  { max = DEFAULT_MAX, windowMs = DEFAULT_WINDOW_MS }: RateLimitOptions,
  { send, save, onCount }: LimiterCallbacks<Item>,
): Limiter<Item> {
  const scale = Math.max(max / DEFAULT_MAX, 1);
  const sites = new Map<string, Site<Item>>();
  // A page sends its counts whenever it is hidden, which comes before a browser would end it.
  const checkpoints = IS_PAGE
    ? undefined
    : createCheckpoints<Held<Item>>(({ item, tally }) => save?.(item, tally.count()));
  let latest: Site<Item> | undefined;

  function flush(site: Site<Item>): void {
    const held = [...site.held.values()];
    site.held.clear();
    site.cancelFlush?.();
    site.cancelFlush = undefined;
    if (checkpoints) for (const one of held) checkpoints.forget(one);
    for (const { item, tally } of held) send(item, tally.count());
  }

  function siteFor(key: string, now: number): Site<Item> {
    let site = sites.get(key);
    // The clock may also have been set back.
    if (!site || Math.abs(now - site.since) >= windowMs) {
      if (site) flush(site);
      site = { since: now, reports: 0, known: new Set(), sent: new Map(), held: new Map() };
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

  /** The key of the count that a failure belongs in, or undefined if it is to be sent. */
  function placeOf(site: Site<Item>, { kind, variant, exact }: Grouping): string | undefined {
    const { held, known, reports } = site;
    if (held.has(exact)) return exact;
    const sent = site.sent.get(exact) ?? 0;
    const isKnown = known.has(variant);
    const ifNew = isKnown ? ROOM.newValue : known.has(kind) ? ROOM.newVariant : ROOM.newKind;
    if (reports < (sent > 0 ? ROOM.repeat : ifNew) * scale) return sent < max ? undefined : exact;
    return held.has(variant) || (isKnown && reports < ROOM.newVariant * scale) ? variant : OTHERS;
  }

  function add(site: Site<Item>, held: Held<Item>, offer: Offer, now: number): Item {
    site.cancelFlush ??= later(site.since + windowMs - now, () => flush(site));
    held.tally.add(offer);
    onCount?.(held.item, held.tally.total());
    checkpoints?.changed(held, now);
    return held.item;
  }

  return {
    offer(offer, make) {
      const now = Date.now();
      const site = siteFor(offer.site, now);
      const place = placeOf(site, offer);
      const known = place !== undefined && site.held.get(place);
      if (known) return add(site, known, offer, now);

      if (place !== OTHERS) site.reports++;
      const held = { item: make(), tally: createTally() };
      if (place !== undefined) {
        site.held.set(place, held);
        return add(site, held, offer, now);
      }
      site.known.add(offer.kind).add(offer.variant);
      site.sent.set(offer.exact, (site.sent.get(offer.exact) ?? 0) + 1);
      if (offer.occurrences) held.tally.add(offer);
      send(held.item, offer.occurrences ? held.tally.count() : { occurrences: 1 });
      return held.item;
    },
    count(offer) {
      const now = Date.now();
      const site = siteFor(offer.site, now);
      const place = placeOf(site, offer);
      const held = place !== undefined && site.held.get(place);
      if (held) add(site, held, offer, now);
      return !!held;
    },
    flush: () => [...sites.values()].forEach(flush),
  };
}
