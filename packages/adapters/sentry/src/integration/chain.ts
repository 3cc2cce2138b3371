// Filters such as `ignoreErrors` were written against the SDK's words for an error, unmasked. So the
// exceptions keep those while the event is processed, and are masked afterwards.

import type { Redactor } from '@causeline/core';
import { compact, cut, last } from '@causeline/core/base';
import type { Chain, LearningRedactor } from '@causeline/core/for-adapters';
import type { Event, Exception, Mechanism } from '@sentry/core';
import { type Fields, fieldsIn } from '../event/exceptions.js';
import { isWronglySynthetic } from '../event/links.js';
import { addSummary } from '../event/summary.js';
import { MAX_TEXT, masked } from './mask.js';

/** The fields that each link has added, by its id. They are masked already. */
export type Added = readonly (Fields | undefined)[];

export function addFields({ exception }: Event, links: Chain | undefined): Added | undefined {
  if (!links) return undefined;
  const values = exception?.values ?? [];
  moveMechanism(values);
  const added = links.map(fieldsIn);
  for (const { mechanism } of values) {
    const fields = added[mechanism?.exception_id ?? -1];
    if (mechanism && fields) mechanism.data = { ...mechanism.data, ...fields };
  }
  return added;
}

interface Known {
  readonly links: Chain | undefined;
  readonly added: Added | undefined;
  readonly redactor: Redactor;
}

/** Masks the exceptions, and adds what only the links know. */
export function finishChain(event: Event, known: Known, maxValueLength = MAX_TEXT): void {
  const { links, added = [], redactor } = known;
  const { text, message = text } = redactor as LearningRedactor;
  const values = event.exception?.values ?? [];
  const linked: Exception[] = [];
  moveMechanism(values, added);

  for (const exception of values) {
    const { type, value = '', mechanism } = exception;
    const id = mechanism?.exception_id ?? -1;
    const link = links?.[id];
    if (type) exception.type = text(type);
    // A reader knows only a whole message, and `maxValueLength` may have cut a secret in two.
    const isCut = value.length > MAX_TEXT || value.endsWith('...');
    const isUnsafe =
      isCut && link && !link.synthetic && !link.message.startsWith(value.slice(0, -3));
    if (value) exception.value = isUnsafe ? link.message : cut(value, MAX_TEXT, message);
    if (mechanism?.data) maskOthers(mechanism.data, added[id], redactor);
    if (!link || !mechanism) continue;

    linked[id] = exception;
    if (isWronglySynthetic(link, mechanism)) {
      delete mechanism.synthetic;
      Object.assign(exception, { type: link.type, value: link.message });
    } else if (!link.synthetic && !mechanism.synthetic) {
      if (type === 'Error' && !value.startsWith(link.type)) exception.type = link.type;
      if (!value) exception.value = link.message;
    }
  }
  for (const exception of values)
    if ((exception.value?.length ?? 0) > maxValueLength + '...'.length)
      exception.value = cut(exception.value ?? '', maxValueLength);
  if (links) addSummary(event, linked.filter(Boolean), links[0].synthetic && links[0].message);
}

function maskOthers(data: Fields, own: Fields | undefined, redactor: Redactor): void {
  const others = Object.entries(data).filter(([key, value]) => value !== own?.[key]);
  if (others.length > 0) Object.assign(data, masked(Object.fromEntries(others), redactor));
}

/** Parts of the SDK write how an error was caught on the first exception, which is the deepest cause. */
function moveMechanism(values: readonly Exception[], added: Added = []): void {
  const caughtBy = values[0]?.mechanism;
  const thrown = last(values);
  if (!caughtBy?.exception_id || caughtBy.type === 'chained' || !thrown) return;
  const own = added[caughtBy.exception_id];
  const { type, handled = true } = caughtBy;
  const moved = Object.entries(caughtBy.data ?? {}).filter(([key]) => !(key in (own ?? {})));
  const data = thrown.mechanism?.data;
  thrown.mechanism = compact<Mechanism>({
    ...thrown.mechanism,
    type,
    handled,
    data: moved.length > 0 ? { ...Object.fromEntries(moved), ...data } : data,
  });
  Object.assign(caughtBy, { type: 'chained', handled: true, data: own && { ...own } });
}
