// Error events, and failed results of Effect, neverthrow, fp-ts and true-myth. They do not say which
// error they stand for, as a value with a `toError` method does, so this says it for them.

import { get, getText, hasOwn, isArray, isError, isObject } from '../base/inspect.js';
import { toError } from '../model/to-error.js';

/** Effect 3 rejects with a wrapper that keeps its `Cause` here. */
const FIBER_FAILURE = /* @__PURE__ */ Symbol.for('effect/Runtime/FiberFailure/Cause');
const EFFECT_3_CAUSE = /* @__PURE__ */ Symbol.for('effect/Cause');
const EFFECT_4_CAUSE = '~effect/Cause';

/** How many parts of one `Cause` are read. */
const MAX_PARTS = 1000;

/** A failure is known by its identity, so a `Cause` with several must always give the same list. */
const lists = /* @__PURE__ */ new WeakMap<object, unknown[]>();

/** The error that a value stands for, whether the value says so or its shape does. Or else the value. */
export function errorOf(given: unknown): unknown {
  const value = toError(given);
  return isObject(value) ? toError(failureIn(value) ?? value) : value;
}

function failureIn(value: object): unknown {
  if (isEvent(value)) return failureOfEvent(value);
  const tag = getText(value, '_tag');
  if (tag === 'Left') return get(value, 'left');
  if (
    get(value, 'variant') === 'Err' ||
    (typeof get(value, 'isErr') === 'function' && get(value, '_unsafeUnwrapErr'))
  ) {
    return get(value, 'error');
  }
  const cause = [value, tag === 'Failure' && get(value, 'cause'), get(value, FIBER_FAILURE)].find(
    isCause,
  );
  if (!cause) return undefined;
  const failures = lists.get(cause) ?? failuresOf(cause);
  lists.set(cause, failures);
  const failure = failures.length > 1 ? failures : failures[0];
  // For a primitive failure, keep Effect's `FiberFailure`, which at least has a stack.
  return isObject(failure) || !get(value, FIBER_FAILURE) ? failure : undefined;
}

/** The events of `ws` have only getters, and no methods. */
function isEvent(value: object): boolean {
  const isBare = get(value, 'target') && getText(value, 'type') && !hasOwn(value, 'type');
  return !!(get(value, 'stopPropagation') ?? isBare) && !isError(value);
}

/** The error of an `ErrorEvent` or IndexedDB request, or a `PromiseRejectionEvent`'s reason. */
function failureOfEvent(event: object): unknown {
  const failure = get(event, 'error') ?? get(event, 'reason') ?? get(get(event, 'target'), 'error');
  return isError(toError(failure)) || get(event, 'promise') ? failure : undefined;
}

function isCause(value: unknown): value is object {
  return !!(get(value, EFFECT_3_CAUSE) ?? get(value, EFFECT_4_CAUSE));
}

/** The errors and defects of a `Cause`, which is a tree in Effect 3 and a list in Effect 4. */
function failuresOf(cause: object): unknown[] {
  const failures: unknown[] = [];
  const parts: unknown[] = [cause];
  for (let read = 0; parts.length > 0 && read < MAX_PARTS; read++) {
    const part = parts.shift();
    const tag = get(part, '_tag');
    const reasons = get(part, 'reasons');
    if (tag === 'Fail' || tag === 'Die')
      failures.push(get(part, tag === 'Fail' ? 'error' : 'defect'));
    else
      parts.unshift(
        ...(isArray(reasons)
          ? reasons.slice(0, MAX_PARTS)
          : [get(part, 'left'), get(part, 'right')].filter(isObject)),
      );
  }
  return failures;
}
