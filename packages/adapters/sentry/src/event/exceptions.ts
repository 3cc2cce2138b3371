import type { Frame, Link } from '@causeline/core';
import { type JsonObject, compact, memoizeWith, put } from '@causeline/core/base';
import { type Chain, fitData, frameLine, locationOf } from '@causeline/core/for-adapters';
import type { Exception, Mechanism, StackFrame, StackParser } from '@sentry/core';
import { flatten } from './flatten.js';

/** Sentry's server drops more than this of `mechanism.data`. */
const MAX_MECHANISM_BYTES = 2048;

// What the SDK itself writes on an error, such as __SENTRY_ERROR_LOCAL_VARIABLES__.
const SDK_MARK = /^_+sentry/i;

const remembering = /* @__PURE__ */ memoizeWith((text, parser: StackParser) =>
  parser(frameLine({ text })),
);

/** Translates a chain into `exception.values`, where the thrown error comes last. */
export function exceptionsOf(chain: Chain, caughtBy: Mechanism, parser: StackParser): Exception[] {
  return chain.map((link) => exceptionOf(link, caughtBy, parser)).reverse();
}

function exceptionOf(link: Link, caughtBy: Mechanism, parser: StackParser): Exception {
  const { type, message: value } = link;
  const mechanism = mechanismOf(link, caughtBy);
  const frames = framesOf(link.frames, parser);
  return frames.length > 0
    ? { type, value, mechanism, stacktrace: { frames } }
    : { type, value, mechanism };
}

function framesOf(own: readonly Frame[], parser: StackParser): StackFrame[] {
  const frames: StackFrame[] = [];
  for (const frame of own)
    if (frame.function !== 'sentryWrapped') frames.push(frameOf(frame, parser));
  return frames.reverse();
}

/** The thrown error says how it was caught. Its causes were caught by the code that wrapped them. */
function mechanismOf(link: Link, caughtBy: Mechanism): Mechanism {
  const isThrown = link.parentId === undefined;
  return compact<Mechanism>({
    type: isThrown ? caughtBy.type : 'chained',
    handled: isThrown ? caughtBy.handled : true,
    exception_id: link.id,
    parent_id: link.parentId,
    source: link.source?.replace(/\s/g, '_'),
    // On anything but a true aggregate, this would let the cause take over the title.
    is_exception_group: link.aggregate,
    // Sentry titles such an issue by its top frame, and with no frames `<unknown>`.
    synthetic: isThrown && link.frames.length === 0 ? undefined : link.synthetic,
    data: dataOf(link, isThrown ? caughtBy.data : undefined),
  });
}

function dataOf(link: Link, ofCatcher: Mechanism['data']): Mechanism['data'] {
  const data = compact<JsonObject>({
    'causeline.count': link.count,
    'causeline.omitted_above': link.omittedAbove,
    'causeline.omitted_below': link.omittedBelow,
    'causeline.omitted_frames': link.omittedFrames,
    'causeline.truncated': link.truncated,
  });
  Object.assign(data, ofCatcher);
  for (const key of Object.keys(link.data ?? {}))
    if (!SDK_MARK.test(key)) put(data, key, link.data?.[key]);
  if (Object.keys(data).length === 0) return undefined;
  return fitData(flatten(data), MAX_MECHANISM_BYTES) as Mechanism['data'];
}

/** The SDK's own parser goes first, so that file names match source maps and debug ids. */
export function frameOf(frame: Frame, parser: StackParser): StackFrame {
  // Without a name in front, it would take `C:\Program Files (x86)` for one.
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
