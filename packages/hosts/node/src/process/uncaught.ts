import { get, safely } from '@causeline/core/base';
import type { Reporter } from '@causeline/core/for-hosts';
import { asyncHooks, threads } from '../builtins.js';
import { dieAfter } from './crash.js';
import { type Interceptor, intercept } from './intercept.js';
import { onBunRejection, onDenoRejection } from './other-runtimes.js';

/** What happens once an uncaught exception has been seen. */
type Fate = 'lives' | 'node-exits' | 'sdk-exits';

/** What the rest of the host wants to know about a crash. */
interface CrashListeners {
  /** A vendor's own handler is about to flush and end the process. */
  readonly onForeignExit: () => void;
  readonly onCrash: (reportId: string) => void;
}

/** An error that has been seen, and whose report waits for what Node says next. */
interface Deferred {
  readonly value: unknown;
  readonly report: (value: unknown) => void;
}

/** Reports uncaught exceptions and unhandled rejections, and leaves their consequences to Node. */
export function watchUncaught(
  reporter: Reporter,
  { onForeignExit, onCrash }: CrashListeners,
): { reportDeferred: () => void; stop: () => void } {
  let deferred: Deferred | undefined;
  const { lifecycle } = reporter;
  const hasCrashed = (): boolean => lifecycle.state === 'crashed';

  function defer(value: unknown, report: Deferred['report']): void {
    // The binding keeps the request's scope or span, whoever asks for the report later.
    deferred = { value, report: asyncHooks.AsyncResource.bind(report) };
    process.nextTick(reportDeferred);
  }

  function takeDeferred(): Deferred | undefined {
    const taken = deferred;
    deferred = undefined;
    return taken;
  }

  function reportDeferred(): void {
    const taken = takeDeferred();
    taken?.report(taken.value);
  }

  function report(value: unknown, mechanism: string, fate: Fate): string {
    const level = fate === 'lives' ? 'error' : 'fatal';
    // A worker's crash is for its parent to print or to handle.
    const printed = fate === 'sdk-exits' || (fate === 'node-exits' && !threads().isMainThread);
    const id = reporter.report(
      value,
      { level, handled: false },
      { mechanism, uncaught: true, printed },
    );
    if (fate === 'node-exits') onCrash(id);
    return id;
  }

  // Whether a rejection is fatal shows only afterwards: then the monitor is called, in the same tick.
  const onRejection: Interceptor = ([reason], proceed) => {
    // In strict mode the order is the other way round, and this is the reason that Node had wrapped.
    if (isNodeWrapper(deferred?.value)) takeDeferred()?.report(reason);
    else if (!hasCrashed()) {
      reportDeferred();
      defer(reason, (value) => report(value, 'unhandledRejection', 'lives'));
    }
    return hasCrashed() || proceed();
  };

  function monitor(error: unknown): void {
    if (hasCrashed()) return;
    const fate = fateOfProcess();
    if (fate === 'sdk-exits') onForeignExit();

    let id = '';
    if (deferred && isRaisedFrom(error, deferred.value)) {
      id = report(takeDeferred()?.value, 'unhandledRejection', fate);
    } else if (isNodeWrapper(error)) {
      reportDeferred();
      defer(error, (reason) => (id = report(reason, 'unhandledRejection', fate)));
    } else {
      id = report(error, 'uncaughtException', fate);
    }

    if (fate === 'node-exits') die(error, () => id, lifecycle.crashed(deferred !== undefined));
  }

  function die(error: unknown, reportId: () => string, wait: Promise<unknown> | undefined): void {
    dieAfter(wait, error, () => threads().isMainThread && reporter.hasPrinted(reportId()));
  }

  const stops = [
    intercept({ unhandledRejection: onRejection }),
    onDenoRejection((reason) => onRejection([reason], () => false)),
    onBunRejection((reason, isFatal) => {
      if (hasCrashed()) return;
      const id = report(reason, 'unhandledRejection', isFatal ? 'node-exits' : 'lives');
      // Without the wait, nothing would raise it again.
      if (isFatal) die(reason, () => id, lifecycle.crashed() ?? Promise.resolve());
    }),
  ];
  process.prependListener('uncaughtExceptionMonitor', monitor);
  return {
    reportDeferred,
    stop() {
      process.off('uncaughtExceptionMonitor', monitor);
      for (const stop of stops) stop();
    },
  };
}

/** Must be asked in the monitor: by the time a listener runs, a `once` listener has gone. */
function fateOfProcess(): Fate {
  if (process.hasUncaughtExceptionCaptureCallback?.()) return 'lives';
  const listeners = process.listeners('uncaughtException');
  if (listeners.length === 0) return 'node-exits';
  // The mark of a handler that ends the process unless the app has one of its own.
  return listeners.every((listener) => get(listener, '_errorHandler') === true)
    ? 'sdk-exits'
    : 'lives';
}

/** Node raises a rejection whose reason has no stack as this error, which does not hold the reason. */
function isNodeWrapper(error: unknown): boolean {
  return get(error, 'code') === 'ERR_UNHANDLED_REJECTION';
}

function isRaisedFrom(error: unknown, reason: unknown): boolean {
  const hasStack = safely(() => Object.hasOwn(reason as object, 'stack'));
  return Object.is(error, reason) || (isNodeWrapper(error) && !hasStack);
}
