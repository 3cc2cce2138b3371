// An exact repeat shares the fate of the event before it. The SDK's `Dedupe` would show it to no hook, so
// counting it there hides nothing from the app's filters, and spares a flood the rest of the pipeline.

import {
  type Chain,
  DEFAULT_MAX,
  DEFAULT_WINDOW_MS,
  type Failure,
  MAX_USERS,
  type Offer,
  type SdkTools,
  isCrash,
} from '@causeline/core/for-adapters';
import type { Client, Event } from '@sentry/core';
import { dedupesFirst } from '../integration/dedupe.js';
import type { PendingEvent } from '../pending-event.js';
import { issueOf, tagsOf, userOf } from '../transport/limit.js';

export interface Repeats {
  /** The chain of the event before, if this failure is likely to be counted with it. */
  outlineFor(failure: Failure): Chain | undefined;
  /** Counts an event if it is such a repeat. Otherwise the next is compared with it. */
  count(pending: PendingEvent, event: Event, client: Client, chain: Chain): boolean;
  /** Another event has come between. */
  readonly interrupt: () => void;
}

/** Equal events that have followed one another. */
interface Run {
  readonly failure: string;
  readonly scope: string;
  readonly chain: Chain;
  readonly since: number;
  length: number;
  last: PendingEvent;
}

/** `addToCount` adds a failure to a count that the limiter holds, if it holds one. */
export function createRepeats(
  rateLimit: SdkTools['rateLimit'],
  addToCount: (offer: Offer) => boolean,
): Repeats {
  const { max = DEFAULT_MAX, windowMs = DEFAULT_WINDOW_MS } = rateLimit || { max: Infinity };
  let run: Run | undefined;

  const keyOf = ({ grouping }: Failure): string => grouping.site + grouping.exact;

  function follow(last: PendingEvent, event: Event): boolean {
    const user = userOf(event);
    const users = user === undefined ? undefined : [user];
    if (last.offer) return addToCount({ ...last.offer, users, occurrences: 1 });
    if (last.dropped) return true;
    last.repeats = (last.repeats ?? 0) + 1;
    if (users && (last.users ??= new Set()).size < MAX_USERS) last.users.add(user);
    return true;
  }

  return {
    outlineFor: (failure) =>
      run && run.length > max && run.failure === keyOf(failure) ? run.chain : undefined,
    count(pending, event, client, chain) {
      const { failure, isLimited } = pending;
      if (!failure || isLimited || isCrash(failure)) return ((run = undefined), false);
      const [key, scope, now] = [keyOf(failure), issueOf(event) + tagsOf(event), Date.now()];
      if (run?.failure !== key || run.scope !== scope || Math.abs(now - run.since) >= windowMs)
        run = { failure: key, scope, chain, since: now, length: 0, last: pending };
      // One more than are sent goes through, to carry the count.
      else if (run.length > max && dedupesFirst(client) && follow(run.last, event)) return true;
      run.length++;
      run.last = pending;
      return false;
    },
    interrupt: () => void (run = undefined),
  };
}
