import type { Redactor } from '@causeline/core';
import { isObject, safely } from '@causeline/core/base';
import { MASK } from '@causeline/core/for-adapters';
import type { RequestEventData } from '@sentry/core';
import { masked } from '../integration/mask.js';

type Mask = <T>(value: T) => T;

// A cookie of any name may be a session's. Only a setting stays: dark, en-GB, 25.
const SETTING = /^(?:[a-z]{1,10}|[a-z]{2}[-_][A-Z]{2}|\d{1,4}|\[Filtered\])?$/;
const OF_A_SESSION = /sid|sess|auth|[cx]srf/i;

/** Masks a request in place: its cookies stay pairs, and its body stays JSON or a form. */
export function maskRequest(
  { cookies, data, headers, ...rest }: RequestEventData,
  redactor: Redactor,
): RequestEventData {
  const mask: Mask = (value) => masked(value, redactor);
  function cookie(name: string, value: string): string {
    const isSetting = SETTING.test(value) && !OF_A_SESSION.test(name);
    return isSetting && redactor.field(name, value, {}) === value ? mask(value) : MASK;
  }
  const pairs = (text: string): string =>
    text
      .split(';')
      .map((pair) => {
        const at = pair.indexOf('=') + 1;
        return (
          pair.slice(0, at) + cookie(pair.slice(0, Math.max(at - 1, 0)).trim(), pair.slice(at))
        );
      })
      .join(';');

  const request: RequestEventData = mask(rest);
  // With `redact: false`, no field is masked.
  const isMasking = redactor.field('cookie', 'a=b', {}) !== 'a=b';
  if (headers) request.headers = mask(headers);
  if (request.headers && isMasking && typeof headers?.['cookie'] === 'string')
    request.headers['cookie'] = pairs(headers['cookie']);
  if (cookies && !isMasking) request.cookies = cookies;
  else if (isObject(cookies))
    request.cookies = Object.fromEntries(
      Object.entries(cookies).map(([name, value]) => [name, cookie(name, `${value}`)]),
    );
  else if (cookies) request.cookies = pairs(cookies) as never;
  if (data !== undefined) request.data = maskBody(data, mask);
  return request;
}

function maskBody(body: unknown, mask: Mask): unknown {
  const json = typeof body === 'string' && safely((): unknown => JSON.parse(body));
  if (!isObject(json)) return mask(body);
  const text = JSON.stringify(mask(json));
  return text === JSON.stringify(json) ? body : text;
}
