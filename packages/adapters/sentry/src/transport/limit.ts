// The rate limit, after the app's filters: it goes by the event that would have been sent.

import { IS_PAGE, digest, last } from '@causeline/core/base';
import { type Failure, type Offer, headlineOf, idOf, titlesOf } from '@causeline/core/for-adapters';
import type { Event } from '@sentry/core';
import type { PendingEvent } from '../pending-event.js';

/** What the limiter compares. Failures with no event yet are limited apart, as `unfiltered`. */
export function offerOf({ event, repeats, users }: PendingEvent, failure: Failure): Offer {
  const { site, kind, variant, exact } = failure.grouping;
  if (!event) {
    const title = (): string => headlineOf(failure.read().report);
    return { site: `${site} unfiltered`, kind, variant, exact, title, route: failure.route };
  }
  const issue = issueOf(event);
  const user = IS_PAGE ? undefined : userOf(event);
  return {
    site,
    kind: kind + issue,
    variant: variant + issue,
    exact: exact + issue + digest(tagsOf(event)),
    title: () => headlineIn(event),
    route: event.transaction ?? failure.route,
    users: user === undefined ? users : [user, ...(users ?? [])],
    occurrences: repeats ? repeats + 1 : undefined,
  };
}

/** What, beside its chain, makes an event another issue or another alert. */
export function issueOf({ level, transaction, fingerprint }: Event): string {
  return ` ${level} ${transaction} ${String(fingerprint)}`;
}

export function tagsOf({ tags = {} }: Event): string {
  let text = '';
  for (const name of Object.keys(tags)) text += `\n${name}=${String(tags[name])}`;
  return text;
}

/** As Sentry tells users apart. */
export function userOf({ user }: Event): unknown {
  return idOf(user) ?? user?.ip_address ?? undefined;
}

/** The thrown error and the root cause, in the words that `beforeSend` has left. */
function headlineIn({ exception }: Event): string {
  const values = exception?.values ?? [];
  const links = [last(values), values[0]].map(({ type = 'Error', value = '' } = {}) => ({
    type,
    message: value,
  }));
  return titlesOf(links);
}
