// What the app has told Sentry not to collect, it does not want from a link's fields either.

import type { Link } from '@causeline/core';
import { IS_PAGE, type JsonObject, cut, get, isObject } from '@causeline/core/base';
import type { Chain } from '@causeline/core/for-adapters';
import type { CollectBehavior, DataCollection } from '@sentry/core';

/** The SDK's own mark. */
const FILTERED = '[Filtered]';

// Where HTTP clients keep an answer's body, and what a reader takes from it and from the headers.
const BODY = /^(?:data|body|text|json|bodyAsText|responseBody|errors?|reason)$/;
const HEADER = /^(?:requestId|retryAfter)$/;
const QUERY = /^(?:params|searchParams|query|qs)$/;

interface PrivacyOptions {
  readonly dataCollection?: DataCollection | undefined;
  readonly sendDefaultPii?: boolean | undefined;
}

/** A chain without the bodies, headers and queries that the SDK's options forbid. */
export function collectable(chain: Chain, options: PrivacyOptions): Chain {
  const { dataCollection = options.sendDefaultPii === false ? { httpBodies: [] } : undefined } =
    options;
  if (!dataCollection) return chain;
  const { httpBodies, httpHeaders, urlQueryParams } = dataCollection;
  const headers = (get(httpHeaders, 'response') ?? httpHeaders) as CollectBehavior | undefined;
  const hasBodies = httpBodies?.includes('incomingResponse') ?? true;

  const filterQuery = (text: string): string =>
    text.replace(/([?&])([^\s?&#=]{1,128})=[^\s&#]*/g, (pair, lead: string, name: string) =>
      allows(urlQueryParams, name) ? pair : `${lead}${name}=${FILTERED}`,
    );

  /** `isExchange` says that the record, or one above it, is an HTTP response or a client's error. */
  function filter(value: unknown, above = '', isExchange = false): unknown {
    if (typeof value === 'string')
      return QUERY.test(above) ? filterQuery(`?${value}`).slice(1) : filterQuery(value);
    if (!isObject(value)) return value;
    if (Array.isArray(value)) return value.map((item) => filter(item));
    isExchange ||= isAnswered(value);
    const isForbidden = (key: string): boolean =>
      QUERY.test(above)
        ? !allows(urlQueryParams, key)
        : /headers?$/i.test(above) || (isExchange && HEADER.test(key))
          ? !allows(headers, key)
          : isExchange && BODY.test(key) && !hasBodies;
    return Object.fromEntries(
      Object.entries(value).map(([key, field]) => [
        key,
        isForbidden(key) ? FILTERED : filter(field, key, isExchange),
      ]),
    );
  }

  return chain.map((link): Link => {
    const data = filter(link.data) as JsonObject;
    // The words for a value that is no error are made from its fields.
    const isSummary = link.message.startsWith('{') && link.data;
    const message = isSummary
      ? cut(JSON.stringify(data), link.message.length)
      : filterQuery(link.message);
    return { ...link, data, ...(link.synthetic && { message }) };
  }) as [Link, ...Link[]];
}

/** With only a status and a reason, a record is more likely the app's own. */
function isAnswered(record: object): boolean {
  const keys = Object.keys(record);
  return (
    keys.includes('response') ||
    (keys.some((key) => /^status(?:Code)?$/.test(key)) &&
      keys.some((key) => key === 'url' || (key !== 'reason' && BODY.test(key)) || HEADER.test(key)))
  );
}

/** As the SDK does, a term matches any name that holds it. */
function allows(behavior: CollectBehavior | undefined, name: string): boolean {
  if (typeof behavior !== 'object') return behavior !== false;
  if (IS_PAGE) return false;
  const has = (terms: readonly string[]): boolean =>
    terms.some((term) => name.toLowerCase().includes(term.toLowerCase()));
  return 'deny' in behavior ? !has(behavior.deny) : !('allow' in behavior) || has(behavior.allow);
}
