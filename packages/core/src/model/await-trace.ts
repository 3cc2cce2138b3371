// What code that has been through the await transform records beside a thrown value, and core reads.
// The two may come from different releases, so these shapes may gain members and never lose one.

import { last } from '../base/lists.js';
import { safely } from '../base/inspect.js';
import type { Frame } from './frame.js';
import { originalOf, unwrap } from './to-error.js';

/** One async function that a rejection passed through. */
export interface AwaitFrame {
  /** The function's name in the source. It may be empty. */
  readonly name: string;
  /** The length of its code, which bounds how far from the probe its other frames can be. */
  readonly size: number;
  /** Which of its awaits or throws failed. With 0, it was other code, which the engine has seen. */
  readonly site: number;
  /** An error whose second frame is in that function, at a position that maps to the await. */
  readonly probe: object;
  /** The await's `file:line:column`, for code that runs with no source map. */
  readonly place: string | undefined;
}

/** The async functions that a thrown value has passed through. */
export interface AwaitTrace {
  /** Its frames, innermost first. */
  readonly hops: readonly AwaitFrame[];
  /** The values that `catch` blocks were handling when it was thrown, innermost first. */
  readonly contexts: readonly unknown[];
  /** It reached several callers at once, and `hops` ends where their traces part. */
  readonly isShared: boolean;
}

/** The side of the record that core uses. */
export interface AwaitRecord {
  read(value: unknown): AwaitTrace | undefined;
  /** Says that a value was reported. Unless it is rethrown, its next frame starts a new trace. */
  end(value: unknown): void;
  /** Adds a trace's frames to a stack's lines. It is there from 0.3. */
  withAwaitFrames?: (
    trace: AwaitTrace,
    lines: readonly string[],
    max: number,
    helpers: FrameTools,
  ) => readonly string[];
}

export type FrameTools = readonly [
  stackLinesOf: (error: unknown) => readonly string[],
  parseFrame: (line: string) => Frame,
  parseLocation: (text: string) => Omit<Frame, 'text'>,
  locationOf: (frame: Frame) => string,
];

/** The realm's record. It is there once any transformed file has run. */
export function awaitRecord(): AwaitRecord | undefined {
  return (globalThis as { __causeline?: AwaitRecord }).__causeline;
}

/** A value's await trace. For a copy, such as a result makes, the original's frames come first. */
export function awaitTraceOf(value: unknown): AwaitTrace | undefined {
  const record = awaitRecord();
  if (!record) return undefined;
  return safely(() => {
    const forms = formsOf(value);
    const parts = forms.flatMap((form) => record.read(form) ?? []);
    return {
      hops: parts.flatMap(({ hops }) => hops),
      contexts: parts.flatMap(({ contexts }) => contexts).filter((one) => !forms.includes(one)),
      isShared: !!last(parts)?.isShared,
    };
  });
}

/** Says that a value was reported, and with it whatever it is a copy of. */
export function endAwaitTrace(value: unknown): void {
  const record = awaitRecord();
  if (record) safely(() => formsOf(value).forEach((form) => record.end(form)));
}

/** The app's own value, then each copy that led from it to this one. */
function formsOf(value: unknown): unknown[] {
  return unwrap(value)
    .filter((form) => Object.is(originalOf(form), originalOf(value)))
    .reverse();
}
