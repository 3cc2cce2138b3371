// An exact repeat shares the fate of the event before it. The SDK's `Dedupe` would show it to no hook, so
// counting it at once hides nothing from the app's filters, and spares a flood the SDK's pipeline.

import { IS_PAGE } from '@causeline/core/base';
import {
  DEFAULT_MAX,
  DEFAULT_WINDOW_MS,
  MAX_USERS,
  type Offer,
  type SdkTools,
} from '@causeline/core/for-adapters';
import type { Event, Scope } from '@sentry/core';
import { dedupesFirst } from '../integration/dedupe.js';
import type { Connection, PendingEvent } from '../pending-event.js';
import type { Unprocessed } from '../private-members.js';
import { issueOf, tagsOf, userOf } from '../transport/limit.js';

export interface Repeats {
  /** Counts an exact repeat and returns true. Any other event is remembered for the next call. */
  count(pending: PendingEvent, isLimitable: boolean): boolean;
  /** Ends the run of repeats, as a different event does for `Dedupe`. */
  readonly interrupt: () => void;
}

/** Equal events that have followed one another. */
interface Run {
  readonly key: string;
  readonly since: number;
  length: number;
  last: PendingEvent;
}

/** `addToCount` adds a failure to a count that the limiter holds, if it holds one. */
export function createRepeats(
  rateLimit: SdkTools['rateLimit'],
  addToCount: (offer: Offer) => boolean,
): Repeats {
  const { max = DEFAULT_MAX, windowMs = DEFAULT_WINDOW_MS } = rateLimit || {};
  let run: Run | undefined;

  function follow(last: PendingEvent, user: unknown): boolean {
    const users = user === undefined ? undefined : [user];
    if (last.offer) return addToCount({ ...last.offer, users, occurrences: 1 });
    if (last.dropped) return true;
    last.repeats = (last.repeats ?? 0) + 1;
    if (!IS_PAGE && users && (last.users ??= new Set()).size < MAX_USERS) last.users.add(user);
    return true;
  }

  return {
    count(pending, isLimitable) {
      const { failure } = pending;
      const { client } = pending.connection as Connection;
      const unprocessed = pending.unprocessed as Unprocessed;
      if (!failure || !isLimitable || unprocessed.hint.captureContext)
        return ((run = undefined), false);
      // `Dedupe` does not compare scopes, and in a page neither does this.
      const scopes = IS_PAGE ? [] : [unprocessed.current, unprocessed.isolation].map(asEvent);
      const { site, exact } = failure.grouping;
      const key =
        site + exact + (IS_PAGE ? '' : scopes.map((one) => issueOf(one) + tagsOf(one)).join());
      const now = Date.now();
      if (run?.key !== key || Math.abs(now - run.since) >= windowMs)
        run = { key, since: now, length: 0, last: pending };
      // The first `max + 1` go through the SDK: `max` are sent, and the last carries the count.
      else if (
        run.length > max &&
        dedupesFirst(client) &&
        follow(
          run.last,
          IS_PAGE
            ? undefined
            : (scopes.map(userOf).find((user) => user !== undefined) ?? failure.user),
        )
      )
        return true;
      run.length++;
      run.last = pending;
      return false;
    },
    interrupt: () => void (run = undefined),
  };
}

function asEvent(scope: Scope): Event {
  const { level, transactionName: transaction, fingerprint, tags, user } = scope.getScopeData();
  return { level, transaction, fingerprint, tags, user } as Event;
}
