// Filters such as `ignoreErrors` were written against the SDK's words for an error, unmasked. So the
// thrown error keeps those while the event is processed, and gets its link's afterwards.

import type { Redactor } from '@causeline/core';
import { compact, cut, put } from '@causeline/core/base';
import type { Exception, Mechanism, StackFrame } from '@sentry/core';
import { MAX_TEXT, scrub } from './scrub.js';

type Data = NonNullable<Mechanism['data']>;

/** The exception that the SDK made of the thrown value. React Native's lists it first, the others last. */
export function thrownAmong(found: readonly Exception[]): Exception | undefined {
  return (
    found.find(({ mechanism }) => mechanism?.exception_id === 0) ??
    found.filter(({ mechanism }) => mechanism).at(-1) ??
    found.at(-1)
  );
}

/** The exceptions to process: the whole chain, with what only the SDK knows of those that it `found`. */
export function linkChain(
  found: readonly Exception[],
  chain: readonly Exception[],
  redactor: Redactor,
): Exception[] {
  const linked = copiesOf(chain);
  const own = thrownAmong(found);
  const thrown = linked.at(-1);
  if (!own || !thrown) return linked;
  Object.assign(thrown, { type: own.type, value: own.value });
  if (!thrown.stacktrace && own.stacktrace?.frames?.length) {
    thrown.stacktrace = { frames: own.stacktrace.frames.map((frame) => masked(frame, redactor)) };
    if (own.mechanism?.synthetic && thrown.mechanism) thrown.mechanism.synthetic = true;
  }
  for (const exception of found) {
    if (exception !== own && exception.stacktrace?.frames?.some(isNative))
      addNative(linked, exception, redactor);
  }
  // Some processors find an exception by its place in the list.
  return found.length > 1 && own === found[0] ? linked.reverse() : linked;
}

/**
 * Gives each exception its link's words, unless a processor has written others, which are masked.
 * `before` is what the processors were given.
 */
export function restoreChain(
  values: Exception[],
  chain: readonly Exception[],
  before: readonly Exception[],
  redactor: Redactor,
): void {
  for (const exception of values) {
    const { mechanism } = exception;
    const isSame = (other: Exception): boolean =>
      other.mechanism?.exception_id === mechanism?.exception_id;
    const link = chain.find(isSame);
    const given = before.find(isSame);
    for (const key of ['type', 'value'] as const) {
      const text = exception[key];
      const isLinks = link && text === given?.[key];
      put(exception, key, isLinks ? link[key] : text && cut(text, MAX_TEXT, redactor.text));
    }
    if (mechanism?.data) maskAdded(mechanism.data, link?.mechanism?.data, redactor);
  }
  if (values[0]?.mechanism?.exception_id === 0) values.reverse();
}

function maskAdded(data: Data, own: Data | undefined, redactor: Redactor): void {
  const added = Object.keys(data).filter((key) => data[key] !== own?.[key]);
  if (added.length === 0) return;
  Object.assign(data, scrub(Object.fromEntries(added.map((key) => [key, data[key]])), redactor));
}

/** Copies that share only their frames with the originals. */
export function copiesOf(exceptions: readonly Exception[]): Exception[] {
  const copies: Exception[] = [];
  for (const exception of exceptions) {
    const copy = { ...exception };
    copy.mechanism &&= { ...copy.mechanism };
    if (copy.mechanism?.data) copy.mechanism.data = { ...copy.mechanism.data };
    copies.push(copy);
  }
  return copies;
}

/** React Native's SDK reads the stacks of Java and Objective-C exceptions, which are no text. */
function addNative(linked: Exception[], native: Exception, redactor: Redactor): void {
  const value = cut(native.value ?? '', MAX_TEXT, redactor.text);
  const link = linked.find((link) => !link.stacktrace && link.value === value);
  if (!link) {
    const place = { exception_id: linked.length, parent_id: 0, source: 'nativeStack' };
    linked.unshift({ ...native, value, mechanism: { type: 'chained', handled: true, ...place } });
    return;
  }
  put(link, 'stacktrace', native.stacktrace);
  delete link.mechanism?.synthetic;
}

function isNative({ platform, instruction_addr: address }: StackFrame): boolean {
  return address !== undefined || platform === 'java' || platform === 'cocoa';
}

function masked(frame: StackFrame, { text }: Redactor): StackFrame {
  return compact<StackFrame>({ ...frame, filename: frame.filename && text(frame.filename) });
}
