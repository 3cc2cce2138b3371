import { capture } from '@causeline/core';
import { distinct, faultOf, locatorError, throwAny } from './errors.js';
import { start } from './resolve.js';
import { type Scope, servicesOf } from './scope.js';

/** A longer delay overflows, and the timer fires at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

// Core's timers do not hold a process. This one must, or a start that hangs would end it in silence.
declare function setTimeout(callback: () => void, ms: number): unknown;
declare function clearTimeout(timer: unknown): void;

/** Starts the async singletons side by side and waits for them all, so that no failure is lost. */
export async function allReady(scope: Scope, timeout = Infinity): Promise<void> {
  const errors: unknown[] = [];
  let isWaiting = true;
  const pending = new Set(
    servicesOf(scope).filter(({ lifetime, isReady }) => lifetime === 'async' && !isReady),
  );
  // This call tries again whatever has failed for an earlier one.
  for (const service of pending) service.pinned = undefined;
  const pins = [...pending].map((service) => {
    const pin = { service, done: start(service) };
    service.pinned = pin;
    return pin;
  });
  function onFailure(error: unknown): void {
    const isNews = errors.every((other) => faultOf(other).cause !== faultOf(error).cause);
    errors.push(error);
    // A failure after the timeout has no caller left, and is most likely the reason for it.
    if (!isWaiting && isNews) capture(error);
  }
  const starts = pins.map(({ service, done }) =>
    done.catch(onFailure).then(() => pending.delete(service)),
  );

  let timer: unknown;
  await new Promise<unknown>((resolve) => {
    if (timeout <= MAX_TIMER_MS) timer = setTimeout(() => resolve(undefined), timeout);
    void Promise.all(starts).then(resolve);
  });
  clearTimeout(timer);
  isWaiting = false;
  for (const pin of pins) if (pin.service.pinned === pin) pin.service.pinned = undefined;

  if (pending.size === 0) return throwAny(distinct(errors), 'start');
  const labels = [...pending].map(({ label }) => label).join(', ');
  throw locatorError(
    `Still starting after ${timeout} ms: ${labels}`,
    errors.length > 0 ? { cause: new AggregateError(distinct(errors)) } : undefined,
  );
}
