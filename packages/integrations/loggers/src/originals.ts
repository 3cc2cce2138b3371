// Some ways to a logger lose an error's identity, and keep its stack: winston's child loggers copy it
// into a plain object, and Nest 10 logs its message and stack as text. It is still one failure.

import { getText, isObject } from '@causeline/core/base';
import { runningReporter, watchReports } from '@causeline/core/for-integrations';

/** How many of the latest reported errors are remembered. */
const MAX_RECENT = 20;

/** winston writes this on each error that it is given alone, before a child logger copies it. */
export const LEVEL: unique symbol = /* @__PURE__ */ Symbol.for('level');

let recent: WeakRef<object>[] | undefined;
/** The error that a hook is passing on at this moment. */
let passing: object | undefined;
/** The errors whose copy has come. The next one with that stack is of another failure. */
const matched = /* @__PURE__ */ new WeakSet<object>();

/** Starts to remember which errors are reported. */
export function watchOriginals(): void {
  if (recent) return;
  recent = [];
  watchReports(({ value, handled }) => {
    if (!isObject(value)) return;
    recent = [new WeakRef(value), ...(recent ?? []).slice(0, MAX_RECENT - 1)];
    if (handled) return;
    passing = value;
    void Promise.resolve().then(() => (passing = undefined));
  });
}

/** The error that a hook has only just reported, if this is a remake of it. */
export function passedOnAs(error: object): object | undefined {
  const isRemake =
    passing && haveOneStack(passing, error) && !runningReporter()?.hasReported(error);
  return isRemake ? passing : undefined;
}

/** The reported error that winston has made this copy of, if there is one. */
export function originalOf(copy: object): object | undefined {
  const reported = recent?.map((reference) => reference.deref());
  return reported?.find((error) => error && match(copy, error)) ?? passedOnAs(copy);
}

/** An error that has come as itself will have no copy, and must not be taken for that of its like. */
export function noteLogged(entry: object): void {
  matched.add(entry);
}

/** Pairs a copy with an error, if winston has made it from that one. */
export function match(copy: object, error: object): boolean {
  if (!(LEVEL in error) || matched.has(error) || !haveOneStack(copy, error)) return false;
  matched.add(error);
  return true;
}

function haveOneStack(one: object, other: object): boolean {
  const stack = getText(one, 'stack');
  return !!stack && stack === getText(other, 'stack');
}
