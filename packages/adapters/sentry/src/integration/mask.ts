import type { Redactor } from '@causeline/core';
import { IS_PAGE, cut, get, isObject, memoizeWith, put, safely } from '@causeline/core/base';
import type { LearningRedactor } from '@causeline/core/for-adapters';
import type {
  Attachment,
  Breadcrumb,
  Contexts,
  Event,
  RequestEventData,
  StackFrame,
} from '@sentry/core';
import { framesIn } from '../event/exceptions.js';

/** Sentry's server keeps no more of a value. */
export const MAX_TEXT = 8192;
const MAX_DEPTH = 24;

const NAMES = ['filename', 'abs_path', 'function'] as const;

const FORMAT = /%[sdifjoO]/;

/** A secret that an error holds, such as `admin`, may be a folder's name too. So files get the base redactor. */
const fileMask = /* @__PURE__ */ memoizeWith((name, { text }: Redactor) => text(name));

/** For the parts of an event of which a server has more, or sends more often, than a page. */
export interface Masks {
  request(request: RequestEventData, redactor: Redactor): RequestEventData;
  breadcrumbs(crumbs: readonly Breadcrumb[], redactor: Redactor): readonly Breadcrumb[];
  source(frame: StackFrame, redactor: Redactor): void;
}

const PLAINLY: Masks = {
  request: masked,
  breadcrumbs: masked,
  source: (frame, redactor) => Object.assign(frame, masked(frame, redactor)),
};

/** Masks what the SDK adds to an event: breadcrumbs, the request, the scope's data and the frames. */
export function maskEvent(event: Event, learnt: Redactor, masks: Masks = PLAINLY): void {
  const redactor = IS_PAGE ? learnt : sparingScope(event, learnt as LearningRedactor);
  const mask = <T>(value: T): T => masked(value, redactor);
  const { strict = redactor } = redactor as LearningRedactor;
  /** A processor may have given a part any shape. One that cannot be masked at all is left out. */
  function maskPart<Key extends keyof Event>(
    key: Key,
    inShape: (part: NonNullable<Event[Key]>) => unknown = mask,
  ): void {
    const part = event[key];
    if (part) put(event, key, safely(() => inShape(part)) ?? safely(() => mask(part)));
  }

  for (const key of ['tags', 'transaction', 'message', 'logentry'] as const) maskPart(key);
  // The SDK's copy of a thrown object holds fields that nobody chose to send.
  maskPart('extra', (extra) => {
    const { __serialized__: copy } = extra;
    return Object.assign(mask(extra), copy && { __serialized__: masked(copy, strict) });
  });
  maskPart('contexts', (contexts) => maskContexts(contexts, redactor));
  maskPart('request', (request) => masks.request(request, redactor));
  maskPart('fingerprint', (words) => words.map(mask));
  maskPart('breadcrumbs', (crumbs) => masks.breadcrumbs(crumbs.map(formatted), redactor));

  const maskFile = fileMask((redactor as LearningRedactor).base ?? redactor);
  for (const frame of framesIn(event.exception?.values))
    maskFrame(frame, redactor, maskFile, masks);
  for (const image of event.debug_meta?.images ?? [])
    if (image.type === 'sourcemap') image.code_file = maskFile(image.code_file);
}

/** A value that the app put on its scope stays readable, even if the failed query bound it too. */
function sparingScope({ tags, extra, contexts }: Event, redactor: LearningRedactor): Redactor {
  return redactor.sparing?.([tags, { ...extra, __serialized__: undefined }, contexts]) ?? redactor;
}

/** Masks an attachment if it is text, as the list of issues from Sentry's Zod integration is. */
export function maskAttachment(attachment: Attachment, { text }: Redactor): Attachment {
  return typeof attachment.data === 'string'
    ? { ...attachment, data: text(attachment.data) }
    : attachment;
}

/** A masked copy, since the SDK's scopes still hold the originals. `above` are the objects that it lies in. */
export function masked<T>(value: T, redactor: Redactor, above: object[] = []): T {
  if (typeof value === 'string') return cut(value, MAX_TEXT, redactor.text) as T;
  if (!isObject(value)) return value;
  if (above.length >= MAX_DEPTH || above.includes(value)) return '[Object]' as T;
  const copy = Array.isArray(value) ? [...(value as unknown[])] : { ...value };
  above.push(value);
  for (const key of Object.keys(copy)) {
    const field = get(copy, key);
    const result = masked(redactor.field(key, field, value), redactor, above);
    if (result !== field) put(copy, key, result);
  }
  above.pop();
  return copy as T;
}

/** Sentry refuses a context that is no object, so one with a secret's name keeps its keys. */
function maskContexts(contexts: Contexts, redactor: Redactor): Contexts {
  const copy = masked(contexts, redactor);
  for (const [name, fields] of Object.entries(contexts))
    if (isObject(fields) && !isObject(copy[name]))
      put(copy, name, Object.fromEntries(Object.keys(fields).map((key) => [key, copy[name]])));
  return copy;
}

function maskFrame(
  frame: StackFrame,
  redactor: Redactor,
  maskFile: (text: string) => string,
  masks: Masks,
): void {
  // The SDK's parser takes some lines of a message for frames.
  const maskName = frame.lineno === undefined ? redactor.text : maskFile;
  for (const key of NAMES) if (frame[key]) frame[key] = maskName(frame[key]);
  if (frame.vars) frame.vars = masked(frame.vars, redactor);
  if (frame.context_line !== undefined) masks.source(frame, redactor);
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
