import type { Frame } from '@causeline/core';
import { cut, oneLine } from '@causeline/core/base';
import { fitData, parseFrame, separator, titleOf } from '@causeline/core/for-adapters';
import { type Crash, prefixed } from '../translate.js';

/** The native SDKs keep no more of a custom key's value. */
const MAX_VALUE_BYTES = 1000;

/** Well within the log's 64 kB, of which one line may take only a part. */
const MAX_LINE_BYTES = 12 * 1024;

/** In the log, a link's title only has to tell which link of the stack is meant. */
const MAX_LOGGED_TITLE = 100;

/** A frame with every part that the native SDKs ask for. */
export type NativeFrame = Required<Omit<Frame, 'text'>>;

/** A crash as the Android and iOS SDKs take it. */
export interface NativeRecord {
  /** The root cause's type and message. */
  readonly message: string;
  /** The last frame has the report's id, as on iOS every event shows the session's latest keys. */
  readonly frames: readonly NativeFrame[];
  /**
   * Custom keys last for the session and cannot be removed, and an app has 64. So every report sets
   * the same few, and none inherits a value from the one before.
   */
  readonly keys: Readonly<Record<string, string>>;
  /** What is too long for a key. Each line names its report, as the log is the session's too. */
  readonly log: readonly string[];
}

export function nativeRecordOf(crash: Crash): NativeRecord {
  const { root, stack, summary, tags, scope } = crash;
  const [message = '', ...lines] = stack.split('\n');
  return {
    message,
    frames: [...lines, separator(`causeline ${summary.id}`)].map(parseFrame).map(nativeFrame),
    keys: prefixed({
      ...Object.fromEntries(Object.entries(summary).map(([name, value]) => [name, `${value}`])),
      ...scope,
      tags: JSON.stringify(fitData({ ...tags }, MAX_VALUE_BYTES)),
      rootCause: JSON.stringify(fitData(root.data ?? {}, MAX_VALUE_BYTES)),
    }),
    log: logOf(crash).map((line) => `causeline ${summary.id} ${line}`),
  };
}

/** A full log loses its oldest lines, so the causes come last. */
function logOf({
  summary: { id: _inEveryLine, ...summary },
  details,
  tags,
  links,
}: Crash): string[] {
  const parts = [
    ['report', { ...summary, ...details }],
    ['tags', { ...tags }],
  ] as const;
  return [
    ...parts.map(([name, values]) => `${name} ${JSON.stringify(fitData(values, MAX_LINE_BYTES))}`),
    ...links.map(({ id, parentId, source, data, ...link }) => {
      const title = cut(oneLine(titleOf(link)), MAX_LOGGED_TITLE);
      return `link ${JSON.stringify({ id, parentId, source, title, data })}`;
    }),
  ];
}

/** The SDKs write a position for every frame, and `metro-symbolicate` throws on line 0. */
function nativeFrame(frame: Frame): NativeFrame {
  const { function: name = '<anonymous>', file = 'native', line, column = 0 } = frame;
  return { function: name, file, line: line || 1, column };
}
