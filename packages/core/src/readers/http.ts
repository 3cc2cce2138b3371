// axios, got, ky, superagent, ofetch, wretch, undici, gaxios, Octokit, Azure's clients, and a Response.

import { last } from '../base/lists.js';
import { get, getText, isObject, isOpaque, keysOf, safely, tagOf } from '../base/inspect.js';
import { IS_PAGE } from '../base/target.js';
import { type Facts, type Reader, at, facts, parsed, pick, textAt } from './reader.js';
import { withoutIds, withoutQuoted, wordingOf } from './wording.js';

/** An HTTP client's error has one of these fields, so `matches` rules out other errors quickly. */
const PARTS = ['response', 'request', 'config', 'options', 'status', 'statusCode'];
const REQUESTS = ['config', 'options', 'request', 'response.request', 'response.config'];
const BODIES = ['data', 'json', 'body', 'form', '_data'];
const REQUEST_IDS =
  'x-request-id request-id x-amzn-requestid x-amz-request-id x-ms-request-id x-github-request-id x-correlation-id cf-ray';
const REASONS =
  'error.message errors.0.message errors.0.detail message error_description detail title error errors.0';

const MAX_BUFFER = 16_384;

export const http: Reader = {
  matches: (error) =>
    PARTS.some((part) => get(error, part)) &&
    (!!responseOf(error) || (!!methodOf(error) && !!urlOf(error))),

  facts(error) {
    const response = responseOf(error);
    const [key = '', answer] = answerOf(error) ?? [];
    const [owner, name = key] = key.split('.');
    const body = { [name]: answer };
    return facts(
      exchangeOf(error),
      { reason: reasonOf(answer) },
      pick(error, 'code'),
      {
        response: facts(
          pick(get(error, 'response'), 'status statusCode statusText'),
          owner === 'response' ? body : {},
        ),
      },
      key && owner !== 'response' ? body : {},
      { retryAfter: headerOf(response, 'retry-after') },
      ...['config', 'options', 'request'].map((part) => ({
        [part]: facts(
          pick(get(error, part), 'method url baseURL timeout'),
          part === 'config' ? queryOf(error) : {},
        ),
      })),
    );
  },

  identity: (error) => [
    statusOf(responseOf(error)),
    methodOf(error),
    routeOf(urlOf(error)),
    withoutQuoted(wordingOf(reasonOf(answerOf(error)?.[1]) ?? '')),
  ],
  inputs: (error) => [
    get(error, 'requestBodyValues'),
    requestsOf(error).map((request) => BODIES.map((key) => get(request, key))),
  ],
  // A live request is not searched for secrets as plain fields are.
  secrets: (error) =>
    requestsOf(error).map((request) => ({
      secret: last(headerOf(request, 'authorization')?.split(' ')),
    })),
  names: (error) => [urlOf(error)],

  // Some clients take the whole answer for their message.
  message(error, own) {
    const status = statusOf(responseOf(error));
    if (!status || !/^\s*(?:Unknown error: )?(?:[[{]\s*["{]|<|$)/.test(own)) return undefined;
    return [`HTTP ${status}`, reasonOf(answerOf(error)?.[1])].filter(Boolean).join(' ');
  },
};

/** Status, method, address and request id: what any error that came over HTTP can say. */
export function exchangeOf(error: object): Facts {
  const response = responseOf(error);
  return facts({
    status: statusOf(response),
    method: methodOf(error),
    url: urlOf(error),
    requestId: REQUEST_IDS.split(' ')
      .map((name) => headerOf(response, name))
      .find(Boolean),
  });
}

/** A header from a `Headers`, or from a record of them in lower case. */
function headerOf(owner: unknown, name: string): string | undefined {
  const headers = headersOf(owner) as Partial<Map<string, unknown>> | undefined;
  const value = get(headers, name) ?? safely(() => headers?.get?.(name));
  return typeof value === 'string' ? value : undefined;
}

function headersOf(owner: unknown): unknown {
  return get(owner, 'headers') ?? get(owner, 'responseHeaders') ?? get(owner, 'header');
}

/** A status alone is not enough: a server's own errors have one, and their `body` is the request's. */
function responseOf(error: object): unknown {
  return [get(error, 'response'), error].find(
    (part) => statusOf(part) && isObject(headersOf(part)) && get(part, 'expose') === undefined,
  );
}

function statusOf(response: unknown): number | undefined {
  const status = get(response, 'statusCode') ?? get(response, 'status');
  return typeof status === 'number' && status >= 100 && status < 600 ? status : undefined;
}

function requestsOf(error: object): unknown[] {
  return REQUESTS.map((path) => at(error, path)).filter(isObject);
}

function methodOf(error: object): string | undefined {
  return requestsOf(error)
    .map((request) => getText(request, 'method'))
    .find(Boolean)
    ?.toUpperCase();
}

function urlOf(error: object): string | undefined {
  for (const owner of [...requestsOf(error), get(error, 'response'), error]) {
    const url = get(owner, 'url');
    const text = tagOf(url) === 'URL' ? getText(url, 'href') : url;
    if (typeof text !== 'string' || !text) continue;
    const base = getText(owner, 'baseURL');
    return base && !text.includes('://')
      ? `${base.replace(/\/$/, '')}/${text.replace(/^\//, '')}`
      : text;
  }
  return getText(error, 'request');
}

function routeOf(url = ''): string {
  return withoutIds(url.slice(0, 512).replace(/[?#][^]*/, ''), /^v\d$/);
}

/** axios keeps the query apart from the address. */
function queryOf(error: object): object {
  return { params: at(error, 'config.params') };
}

/** The answer's body, with the path at which the client keeps it. */
function answerOf(error: object): [path: string, body: unknown] | undefined {
  const paths =
    'response.data response.body response.text response.bodyAsText data json text responseBody';
  for (const path of [...paths.split(' '), ...(responseOf(error) === error ? ['body'] : [])]) {
    const body = decoded(at(error, path));
    const isRead =
      typeof body === 'string'
        ? body !== ''
        : /^(?:Object|Array)$/.test(tagOf(body)) && !isOpaque(body) && keysOf(body).length > 0;
    if (isRead) return [path, body];
  }
  return undefined;
}

/** A request for a file gets its refusal in a Buffer too. */
function decoded(body: unknown): unknown {
  if (IS_PAGE || !ArrayBuffer.isView(body)) return parsed(body);
  const json = body.byteLength < MAX_BUFFER && parsed(`${body as unknown as string}`);
  return isObject(json) ? json : undefined;
}

/** What the server says is wrong. It is a fact of its own, so that no large answer crowds it out. */
export function reasonOf(answer: unknown): string | undefined {
  if (typeof answer !== 'string') return textAt(answer, REASONS);
  return /<(?:Message|title)>([^<]{1,500})/.exec(answer.slice(0, 4096))?.[1];
}
