import type { Redactor } from '@causeline/core';
import { cut, get, isObject, memoizeWith, put, safely } from '@causeline/core/base';
import type { Attachment, Breadcrumb, Event, StackFrame } from '@sentry/core';
import { framesIn } from '../event/exceptions.js';

/** Sentry's server keeps no more of a value. */
export const MAX_TEXT = 8192;
const MAX_DEPTH = 8;

/** The parts of an event that the scopes and the processors fill. */
const PARTS = [
  'contexts',
  'request',
  'extra',
  'tags',
  'transaction',
  'message',
  'logentry',
] as const;

const FORMAT = /%[sdifjoO]/;

const QUOTE = /["'`]/;

// A string literal, with the name that it is assigned to.
const LITERAL = /(?:\b\w{1,64}["']? ?[:=] ?)?(["'`])(?:(?!\1).)*\1?/g;

/** In source code only literals are masked: `token = await login()` holds no secret. */
const sourceMask = /* @__PURE__ */ memoizeWith((line, redactor: Redactor) =>
  QUOTE.test(line) ? line.replace(LITERAL, (literal) => redactor.text(literal)) : line,
);

/** Masks what the SDK adds to an event: breadcrumbs, the request, the scope's data and source lines. */
export function scrubEvent(event: Event, redactor: Redactor): void {
  for (const key of PARTS) {
    if (event[key]) put(event, key, scrub(event[key], redactor));
  }
  event.fingerprint &&= event.fingerprint.map((part) => scrub(part, redactor));
  if (event.breadcrumbs)
    event.breadcrumbs = event.breadcrumbs.map((crumb) => scrub(formatted(crumb), redactor));
  for (const frame of framesIn(event.exception?.values)) scrubFrame(frame, redactor);
}

/** Masks an attachment if it is text, as the list of issues from Sentry's Zod integration is. */
export function scrubAttachment(attachment: Attachment, { text }: Redactor): Attachment {
  return typeof attachment.data === 'string'
    ? { ...attachment, data: text(attachment.data) }
    : attachment;
}

/** A masked copy, since the SDK's scopes still hold the originals. */
export function scrub<T>(value: T, redactor: Redactor, depth = 0): T {
  if (typeof value === 'string') return cut(value, MAX_TEXT, redactor.text) as T;
  if (!isObject(value)) return value;
  if (depth >= MAX_DEPTH) return '[Object]' as T;
  const copy = Array.isArray(value) ? [...(value as unknown[])] : { ...value };
  for (const key of Object.keys(copy)) {
    const field = get(copy, key);
    const masked = scrub(redactor.field(key, field, value), redactor, depth + 1);
    if (masked !== field) put(copy, key, masked);
  }
  return copy as T;
}

function scrubFrame(frame: StackFrame, redactor: Redactor): void {
  const mask = sourceMask(redactor);
  if (frame.context_line) frame.context_line = mask(frame.context_line);
  if (frame.pre_context) frame.pre_context = frame.pre_context.map(mask);
  if (frame.post_context) frame.post_context = frame.post_context.map(mask);
  if (frame.vars) frame.vars = scrub(frame.vars, redactor);
}

/** `console.log('token=%s', token)` keeps a secret apart from its name, until the two are joined. */
export function formatted(crumb: Breadcrumb): Breadcrumb {
  if (!crumb.data?.['arguments']) return crumb;
  const { arguments: given, ...data } = crumb.data;
  const [format, ...values] = (Array.isArray(given) ? given : []) as unknown[];
  if (typeof format !== 'string' || !FORMAT.test(format)) return crumb;
  const textOf = (value: unknown): string =>
    typeof value === 'string' ? value : (safely(() => JSON.stringify(value)) ?? '');
  const message = format.replace(new RegExp(FORMAT, 'g'), (mark) =>
    values.length > 0 ? textOf(values.shift()) : mark,
  );
  return { ...crumb, message: [message, ...values.map(textOf)].join(' '), data };
}
