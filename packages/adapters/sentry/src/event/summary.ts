// Not every backend that speaks Sentry's protocol shows `mechanism.data`, and none can search it.

import { type JsonObject, cut, oneLine, put } from '@causeline/core/base';
import { fitData } from '@causeline/core/for-adapters';
import type { Event, Exception } from '@sentry/core';

const CONTEXT = 'Error fields';

/** Sentry's server keeps no more of a context, or of a tag. */
const MAX_CONTEXT_BYTES = 8192;
const MAX_TAG = 200;

const TAGS = {
  code: ['code', 'cause.code'],
  status: ['status', 'statusCode', 'response.status', 'cause.status'],
};

/**
 * Adds a context with each link's fields, and tags for the root cause. The app's own values stay.
 * `words` are ours for a thrown value that is no error, where the SDK may say only `[object Response]`.
 */
export function addSummary(event: Event, links: readonly Exception[], words?: string): void {
  const fields: JsonObject = words && !links[0]?.value?.includes(words) ? { thrown: words } : {};
  for (const { type, mechanism } of links)
    if (mechanism?.data) put(fields, `${mechanism.exception_id}: ${type}`, { ...mechanism.data });
  if (Object.keys(fields).length > 0)
    event.contexts = { [CONTEXT]: fitData(fields, MAX_CONTEXT_BYTES), ...event.contexts };

  const root = rootAmong(links);
  const tags: Record<string, string> = {};
  const add = (name: string, value: unknown): void => {
    if (typeof value === 'number' || (typeof value === 'string' && value))
      tags[`causeline.root_cause.${name}`] = cut(oneLine(`${value}`), MAX_TAG);
  };
  add('type', root?.type);
  for (const [name, paths] of Object.entries(TAGS))
    add(name, paths.map((path) => root?.mechanism?.data?.[path]).find(Boolean));
  event.tags = { ...tags, ...event.tags };
}

/** The end of the line of first causes. React's component stack is no cause. */
function rootAmong(links: readonly Exception[]): Exception | undefined {
  return links.find(({ mechanism }, index) => {
    const next = links[index + 1]?.mechanism;
    return next?.parent_id !== mechanism?.exception_id || next?.source === 'componentStack';
  });
}
