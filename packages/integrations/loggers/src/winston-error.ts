// winston spreads an error over the entry that it logs. This finds what belongs to the error.

import { get, getText, put, safely } from '@causeline/core/base';
import { LEVEL } from './originals.js';

export const SPLAT: unique symbol = /* @__PURE__ */ Symbol.for('splat');

// TypeError [ERR_INVALID_URL]: Invalid URL
const HEADER = /^([\w$.]+)(?: \[\w+\])?(?:: |$)/;

const PARTS = /* @__PURE__ */ new Set(['message', 'stack', 'cause']);

/** The error of which a child logger, or an earlier format, has left only the stack and the fields. */
export function rebuild(info: object): Error {
  const stack = getText(info, 'stack') ?? '';
  const [header = ''] = stack.split(/\n[ \t]+at /, 1);
  const [start = '', name = 'Error'] = HEADER.exec(header) ?? [];
  // A child logger keeps the error's own message, and sets `cause` whether or not there is one.
  const isFromChild = 'cause' in info && !get(info, SPLAT);
  const error = new Error((isFromChild && getText(info, 'message')) || header.slice(start.length));
  put(error, 'name', name, false);
  put(error, 'stack', stack, false);
  if (get(info, 'cause') !== undefined) put(error, 'cause', get(info, 'cause'), false);
  // zod hides its issues from a copy. Its message lists them too, with the inputs that a reader masks.
  const issues = error.message.startsWith('[') && safely((): unknown => JSON.parse(error.message));
  if (issues) put(error, 'issues', issues, false);
  for (const key of ownKeysOf(info)) if (!PARTS.has(key)) put(error, key, get(info, key));
  return error;
}

/** An error's keys, without the level and the logger's `defaultMeta`, which winston writes after them. */
export function ownKeysOf(error: object): string[] {
  const keys = Object.keys(error);
  const end = LEVEL in error ? keys.indexOf('level') : -1;
  return end === -1 ? keys : keys.slice(0, end);
}

/**
 * A child logger's fields come first, then the error's, with no mark between them. Those are the
 * error's that follow the first one that its link holds, since a link may leave some out.
 */
export function guessOwnKeys(info: object, linkData: object = {}): string[] {
  const keys = ownKeysOf(info);
  const start = keys.findIndex((key) => Object.hasOwn(linkData, key));
  return start === -1 ? [] : keys.slice(start);
}
