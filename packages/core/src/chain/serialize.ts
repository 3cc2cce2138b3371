import { get, safely } from '../base/inspect.js';
import { put } from '../base/json.js';
import { type Link, ORIGINAL_LINK, isMember, titleOf } from '../model/link.js';
import { isChain } from '../model/validate.js';
import { frameLine } from '../stack/parse.js';
import { isErrorPart } from './link-data.js';
import { type ReadOptions, readChain } from './read.js';

const FORMAT = 'causeline.error';
const VERSION = 1;

/** A chain as JSON data, fit for `postMessage`, a queue or a response body. */
export interface SerializedError {
  readonly format: 'causeline.error';
  readonly version: number;
  readonly links: readonly Link[];
}

/** Turns any value into versioned JSON data that `deserializeError` opens in this and every later release. */
export function serializeError(value: unknown, options?: ReadOptions): SerializedError {
  return { format: FORMAT, version: VERSION, links: readChain(value, options) };
}

/**
 * Rebuilds an error from what `serializeError` gave, or from that as JSON text. Every link becomes
 * an `Error` with the original's name, message, stack, fields and causes.
 */
export function deserializeError(data: unknown): Error {
  const parsed = typeof data === 'string' ? safely((): unknown => JSON.parse(data)) : data;
  const version = get(parsed, 'format') === FORMAT ? get(parsed, 'version') : undefined;
  const links = get(parsed, 'links');
  if (typeof version === 'number' && version > VERSION) {
    throw new TypeError(
      `deserializeError: the data has format version ${version}, and this release reads up to ${VERSION}. Upgrade Causeline.`,
      { cause: data },
    );
  }
  if (version !== VERSION || !isChain(links)) {
    throw new TypeError('deserializeError: pass what serializeError returned, or its JSON text.', {
      cause: data,
    });
  }

  const errors = links.map(revive);
  for (const link of links.slice(1))
    hang(errors[link.id] as Error, errors[link.parentId ?? 0] as Error, link);
  return errors[0] as Error;
}

function revive(link: Link): Error {
  const isAggregate = link.aggregate && hasAggregates();
  const error = isAggregate ? new AggregateError([], link.message) : new Error(link.message);
  const header = titleOf(link);
  put(error, 'name', link.type, false);
  put(error, 'stack', [header, ...link.frames.map(frameLine)].join('\n'), false);
  put(error, ORIGINAL_LINK, link, false);
  for (const [key, value] of Object.entries(link.data ?? {})) {
    if (!isErrorPart(key)) put(error, key, value);
  }
  return error;
}

function hang(error: Error, parent: Error, link: Link): void {
  if (isMember(link) && hasAggregates() && parent instanceof AggregateError) {
    parent.errors.push(error);
    return;
  }
  // Where links were left out, a member can be without its aggregate, and two causes share a parent.
  let key = isMember(link) ? 'member' : (link.source ?? 'cause');
  while (key in parent) key += '_';
  put(parent, key, error, key !== 'cause');
}

/** The oldest browsers that are supported have none. */
function hasAggregates(): boolean {
  return typeof AggregateError === 'function';
}
