import { LoopGuard } from '@causeline/companions-base';
import { type CaptureOptions, capture } from '@causeline/core';
import { checkOptions, get, isClass, isObject, safely } from '@causeline/core/base';
import { type Watcher, report, toError, watchReports } from '@causeline/core/for-companions';
import { FAILURE, failureOf } from './failure.js';
import { entriesOf } from './family.js';
import { guarded } from './guarded.js';
import { type Class, type Entry, isReported, match } from './match.js';
import { OPTION_RULES, REGISTRATION_RULES } from './registration.js';
import type {
  Failure,
  Failures,
  FailuresOptions,
  HandleOptions,
  Listener,
  Occasion,
  Registration,
} from './types.js';

/** Each failure may cost a report, so a loop of them is stopped early. */
const MAX_FAILURES_A_TURN = 1000;

/**
 * Makes a registry: the one place where errors become something to log and something to show.
 *
 * - An unregistered error with a logical cause counts as logical. Register the wrapper to have it
 *   reported.
 * - If one of your callbacks throws, that is reported, with the failure as `original`, and the
 *   default is used. Other listeners still run.
 * - Calling `handle` inside a listener reports the error, but tells no listeners, to avoid a loop.
 * - Classes are matched with `instanceof`. Use a predicate for errors from another realm or
 *   `deserializeError`.
 */
export function createFailures(options: FailuresOptions = {}): Failures {
  checkOptions('createFailures', options, OPTION_RULES);
  let entries: readonly Entry[] = [];
  const listeners = new Set<{ readonly listener: Listener }>();
  /** An error that is handled and then thrown on is one failure, not two. */
  const told = new WeakSet<object>();
  let isTelling = false;
  let latest: Failure | undefined;
  const guard = new LoopGuard({ maxSteps: MAX_FAILURES_A_TURN, onLoop: () => reportLoop(latest) });

  function recognize(value: unknown): { failure: Failure; isToReport: boolean } {
    const error = get(value, FAILURE) ? (value as Failure).error : value;
    const found = match(error, entries);
    return {
      failure: failureOf(error, found, options),
      isToReport: isReported(found?.entry.registration ?? {}),
    };
  }

  function tell(failure: Failure, occasion: Occasion): void {
    // What a listener handles is reported, and telling the listeners of it could go on for ever.
    if (isTelling) return;
    const thrown = toError(failure.error);
    if (isObject(thrown)) told.add(thrown);
    latest = failure;
    guard.pass(() => callListeners(failure, occasion));
  }

  function callListeners(failure: Failure, occasion: Occasion): void {
    isTelling = true;
    for (const subscription of Array.from(listeners)) {
      if (!listeners.has(subscription)) continue;
      guarded('An onFailure listener', failure.error, () =>
        subscription.listener(failure, occasion),
      );
    }
    isTelling = false;
  }

  const onReport: Watcher = ({ value, id, handled }) => {
    if (handled || told.has(toError(value) as object)) return;
    tell(recognize(value).failure, { uncaught: true, reportId: id });
  };

  return {
    register(known: unknown, registration?: Registration<never>) {
      const added = entriesOf(known) ?? [entryFor(known, registration)];
      const mine = added.map((entry) => ({ ...entry }));
      entries = [...mine, ...entries];
      return () => {
        entries = entries.filter((entry) => !mine.includes(entry));
      };
    },
    from: (value) => recognize(value).failure,
    handle(value, given) {
      const { failure, isToReport } = recognize(value);
      const reportId = isToReport
        ? report(failure.error, captureOptionsFor(failure, given), { site: new Error() })
        : undefined;
      tell(failure, { uncaught: false, reportId });
      return failure;
    },
    onFailure(listener) {
      if (typeof listener !== 'function') {
        throw new TypeError('Causeline onFailure: pass a function.');
      }
      const subscription = { listener };
      listeners.add(subscription);
      return () => void listeners.delete(subscription);
    },
    routeUncaught: () => watchReports(onReport),
  };
}

function reportLoop(cause: Failure | undefined): void {
  const message =
    'Causeline failures: an onFailure listener keeps causing new failures. Make it stop when its own work fails.';
  capture(new RangeError(message, { cause }));
}

function entryFor(known: unknown, registration: Registration<never> | undefined): Entry {
  if (typeof known !== 'function') {
    throw new TypeError(
      'Causeline register: pass a class, a test, or a family from defineFailures.',
    );
  }
  checkOptions('register', registration, REGISTRATION_RULES);
  const entry = { registration: { ...registration } };
  return isClass(known)
    ? { ...entry, type: known as Class }
    : { ...entry, test: known as (value: unknown) => unknown };
}

function captureOptionsFor(
  { kind, summary, data }: Failure,
  given?: HandleOptions,
): CaptureOptions {
  const own = {
    level: kind === 'logical' ? 'warning' : 'error',
    tags: { failure: summary },
    data,
  } as const;
  const merged = safely(() => ({
    level: given?.level ?? own.level,
    fingerprint: given?.fingerprint,
    tags: { ...own.tags, ...given?.tags },
    data: { ...data, ...given?.data },
  }));
  return merged ?? own;
}
