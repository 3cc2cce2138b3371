import type { Frame, Link } from '@causeline/core';
import { type JsonObject, compact, memoizeWith, put } from '@causeline/core/base';
import { fitData, frameLine, locationOf } from '@causeline/core/for-adapters';
import type { Exception, Mechanism, StackFrame, StackParser } from '@sentry/core';
import { flatten } from './flatten.js';

export type Fields = NonNullable<Mechanism['data']>;

/** Sentry's server drops more than this of `mechanism.data`. */
const MAX_MECHANISM_BYTES = 2048;

// What the SDK itself writes on an error, such as __SENTRY_ERROR_LOCAL_VARIABLES__.
const SDK_MARK = /^_+sentry/i;

const remembering = /* @__PURE__ */ memoizeWith((text, parser: StackParser) =>
  parser(frameLine({ text })),
);

/** A link's fields and its marks, as `mechanism.data` takes them. */
export function fieldsIn(link: Link): Fields | undefined {
  const data = compact<JsonObject>({
    'causeline.count': link.count,
    'causeline.omitted_above': link.omittedAbove,
    'causeline.omitted_below': link.omittedBelow,
    'causeline.omitted_frames': link.omittedFrames,
    'causeline.truncated': link.truncated,
  });
  for (const key of Object.keys(link.data ?? {}))
    if (!SDK_MARK.test(key)) put(data, key, link.data?.[key]);
  if (Object.keys(data).length === 0) return undefined;
  return fitData(flatten(data), MAX_MECHANISM_BYTES) as Fields;
}

/** A link's frames in Sentry's order, the outermost call first. */
export function framesOf(link: Link, parser: StackParser): StackFrame[] {
  const frames: StackFrame[] = [];
  for (const frame of link.frames)
    if (frame.function !== 'sentryWrapped') frames.push(frameOf(frame, parser));
  return frames.reverse();
}

/** The SDK's own parser goes first, so that file names match source maps and debug ids. */
export function frameOf(frame: Frame, parser: StackParser): StackFrame {
  // With no function name, the SDK's parser would take part of `C:\Program Files (x86)` for one.
  const isAmbiguous = !frame.function && frame.file?.includes(' (');
  const parsed = remembering(parser)(isAmbiguous ? `at ? (${locationOf(frame)})` : frame.text)[0];
  // The SDK writes source lines and debug ids onto a frame, so each event gets its own. In Node 20,
  // adding a property to a copy made with `...` takes twenty times as long.
  if (parsed) return Object.assign({}, parsed);
  return compact<StackFrame>({
    function: frame.function ?? (frame.file ? '?' : frame.text),
    filename: frame.file,
    lineno: frame.line,
    colno: frame.column,
  });
}

export function framesIn(exceptions: readonly Exception[] = []): StackFrame[] {
  // In Node 20, `flatMap` is slow, and every event comes through here.
  return ([] as StackFrame[]).concat(
    ...exceptions.map(({ stacktrace }) => stacktrace?.frames ?? []),
  );
}

/** The exception of the thrown value. React Native's SDK lists it first, and the others last. */
export function thrownAmong(exceptions: readonly Exception[] = []): Exception | undefined {
  return (
    exceptions.find(({ mechanism }) => mechanism?.exception_id === 0) ??
    exceptions.filter(({ mechanism }) => mechanism).pop() ??
    exceptions[exceptions.length - 1]
  );
}

export function dropSource(frame: StackFrame): void {
  delete frame.pre_context;
  delete frame.context_line;
  delete frame.post_context;
}
