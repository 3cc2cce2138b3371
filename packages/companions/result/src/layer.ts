import { get, getText, isError, put } from '@causeline/core/base';
import {
  ORIGINAL,
  SUPERSEDES,
  WRAPS,
  originalOf,
  parseFrame,
  stackLinesOf,
  titleOf,
  toError,
  unwrap,
  walk,
} from '@causeline/core/for-companions';
import { addData } from './attached.js';
import { FOLLOWS } from './for-failures.js';
import { freeKey, likenessOf } from './likeness.js';

/** One level of a failure. It is cheap to make: nothing in it is read until it is reported or thrown. */
export interface Layer {
  /** What the layer shows: the app's error, any other value, or a whole failed result. */
  readonly subject: unknown;
  /** An error made in the function that the app called, whose callers are the layer's place. */
  readonly site?: Error;
  /** What was attached last. The rest is in `plainer`. */
  readonly data?: object;
  /** The same layer, before the last of its data was attached. */
  readonly plainer?: Layer;
  readonly below?: Layer | undefined;
  /** It is the failure of a further step, such as a fallback, and not a wrapper of the layer below. */
  readonly isSequel?: boolean;
}

/** Core knows a failure by the identity of its error, so a layer must always give the same one. */
const errors = /* @__PURE__ */ new WeakMap<Layer, object>();

/** The error that stands for a layer, with those of the layers below it as its causes. */
export function errorOf(top: Layer): object {
  // A loop, since a failure that is pushed on in a retry loop can be deeper than the call stack.
  const pending: Layer[] = [];
  for (let layer: Layer | undefined = top; layer && !errors.has(layer); layer = layer.below) {
    pending.push(layer);
  }
  for (const layer of pending.reverse()) {
    errors.set(layer, show(layer, layer.below && errors.get(layer.below)));
  }
  return errors.get(top) as object;
}

/** An error that tells the whole layer stands for itself. Any other is never written to, but copied. */
function show(layer: Layer, below: object | undefined): object {
  const { subject: given, site, data, isSequel } = layer;
  const subject = toError(given);
  const ownLines = isError(subject) ? stackLinesOf(subject) : [];
  const siteLines = stackLinesOf(site).slice(1);
  const lines = passesThrough(ownLines, siteLines) ? ownLines : [...ownLines, ...siteLines];
  const cause = below && !walk(subject).some(({ value }) => value === below) ? below : undefined;
  if (isError(subject) && lines.length === ownLines.length && !cause && !data) return subject;

  const error = likenessOf(subject);
  put(error, ORIGINAL, { value: originalOf(subject) }, false);
  if (isError(subject)) put(error, WRAPS, unwrap(subject), false);
  put(error, 'stack', stackOf(error, lines), false);
  put(error, SUPERSEDES, earlierErrorsOf(layer), false);
  if (cause) setCause(error, cause);
  if (cause && isSequel && !wraps(subject, cause)) {
    put(error, FOLLOWS, [get(subject, FOLLOWS) ?? [], cause].flat(), false);
  }
  if (data) addData(error, dataOf(layer));
  return error;
}

/** All that was attached to a layer. A key that was given several values lists them, oldest first. */
function dataOf(top: Layer): object {
  const attached: object[] = [];
  for (let layer: Layer | undefined = top; layer?.data; layer = layer.plainer)
    attached.push(layer.data);
  const values = new Map<string, Set<unknown>>();
  for (const [key, value] of attached.reverse().flatMap((data) => Object.entries(data))) {
    values.set(key, (values.get(key) ?? new Set()).add(value));
  }
  return Object.fromEntries(
    [...values].map(([key, all]) => [key, all.size > 1 ? [...all] : [...all][0]]),
  );
}

/** Whether a stack already shows a layer's place: the same function, called from the same line. */
function passesThrough(lines: readonly string[], [place = '', caller]: readonly string[]): boolean {
  const site = parseFrame(place);
  return lines.some((line, index) => {
    const frame = parseFrame(line);
    const isSameCall = (lines[index + 1] ?? caller) === caller;
    return isSameCall && frame.file === site.file && frame.function === site.function;
  });
}

function stackOf(error: Error, lines: readonly string[]): string {
  // Firefox and Safari write `name@file` lines, with no header above them.
  if (/^\S/.test(lines[0] ?? '')) return lines.join('\n');
  const type = getText(error, 'name') ?? 'Error';
  return [titleOf({ type, message: getText(error, 'message') ?? '' }), ...lines].join('\n');
}

/** The layer below leads to the root cause, so a cause of the error's own becomes a branch. */
function setCause(error: Error, below: object): void {
  const own = get(error, 'causeError') ?? get(error, 'cause');
  const isBranch = own !== undefined && typeof own !== 'function' && own !== originalOf(below);
  if (isBranch) put(error, freeKey(error, 'ownCause'), toError(own));
  put(error, 'cause', below, false);
  if ('causeError' in error) put(error, 'causeError', below, false);
}

/** Whether a value is, or wraps, what the app was given as the error of the layer below. */
function wraps(subject: unknown, below: object): boolean {
  return walk(subject).some(({ value }) => Object.is(originalOf(value), originalOf(below)));
}

/** The errors that have stood for a layer before its data was attached, and may have been reported. */
function earlierErrorsOf({ plainer }: Layer): object[] {
  const earlier: object[] = [];
  for (let layer = plainer; layer; layer = layer.plainer) {
    const error = errors.get(layer);
    if (error) earlier.push(error);
  }
  return earlier;
}
