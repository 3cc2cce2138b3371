import { type Redactor, cut, isObject, memoizeWith, put } from '@causeline/core/internal';
import type { Event, StackFrame } from '@sentry/core';

/** Sentry's server keeps no more of a value. */
const MAX_TEXT = 8192;
const MAX_DEPTH = 8;

/** What the SDK itself says about the machine and the trace. */
const SDK_CONTEXTS = new Set([
  'trace',
  'runtime',
  'os',
  'device',
  'app',
  'culture',
  'cloud_resource',
]);

// A string literal, with the name that it is assigned to.
const LITERAL = /(?:\b\w{1,64}["']? ?[:=] ?)?(["'`])(?:(?!\1).)*\1?/g;

/** In source code only literals are masked: `token = await login()` holds no secret. */
const sourceMask = /* @__PURE__ */ memoizeWith((line, redactor: Redactor) =>
  line.replace(LITERAL, (literal) => redactor.text(literal)),
);

/** Masks what the SDK adds to an event: breadcrumbs, the request, the scope's data and source lines. */
export function scrubEvent(event: Event, redactor: Redactor): void {
  for (const key of ['breadcrumbs', 'request', 'extra', 'tags', 'transaction'] as const) {
    if (event[key]) put(event, key, scrub(event[key], redactor));
  }
  for (const [name, context] of Object.entries(event.contexts ?? {})) {
    if (!SDK_CONTEXTS.has(name)) put(event.contexts as object, name, scrub(context, redactor));
  }
  for (const { stacktrace } of event.exception?.values ?? []) {
    for (const frame of stacktrace?.frames ?? []) scrubFrame(frame, redactor);
  }
}

/** A masked copy, since the SDK's scopes still hold the originals. */
export function scrub<T>(value: T, redactor: Redactor, depth = 0): T {
  if (typeof value === 'string') return cut(value, MAX_TEXT, redactor.text) as T;
  if (!isObject(value)) return value;
  if (depth >= MAX_DEPTH) return '[Object]' as T;
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, field] of Object.entries(value)) {
    put(copy, key, scrub(redactor.field(key, field, value), redactor, depth + 1));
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
