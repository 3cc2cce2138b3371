import { get, safely } from '@causeline/core/base';
import type { ExitFlush, Reporter } from '@causeline/core/for-hosts';
import { asyncHooks, threads } from '../builtins.js';
import { die } from './crash.js';
import { type Interceptor, intercept } from './intercept.js';
import { onBunRejection, onDenoRejection } from './other-runtimes.js';
import type { Suspects } from './suspects.js';

/** What happens once an uncaught exception has been seen. */
type Fate = 'lives' | 'app-decides' | 'node-exits' | 'sdk-exits';

/** The rest of the host, as far as a crash concerns it. */
interface Parts {
  readonly exitFlush: ExitFlush;
  readonly suspects: Suspects;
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
  { exitFlush, suspects, onForeignExit, onCrash }: Parts,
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
    // A worker's crash is for its parent to print or to handle.
    const printed = fate === 'sdk-exits' || (fate === 'node-exits' && !threads().isMainThread);
    const as = (level: 'error' | 'fatal'): string =>
      reporter.report(value, { level, handled: false }, { mechanism, uncaught: true, printed });

    if (fate === 'lives') return as('error');
    if (fate === 'app-decides') return suspects.report(value, as);
    if (fate === 'sdk-exits') return as('fatal');
    // A send that could not finish is not begun.
    const id = exitFlush.delaying(
      (adapter) => (exitFlush.serves(adapter) ? 0 : undefined),
      () => as('fatal'),
    );
    onCrash(id);
    return id;
  }

  function crash(error: unknown, id: string, isInMonitor: boolean): void {
    const wait = lifecycle.crashed();
    die(error, {
      wait,
      isPosting: exitFlush.isPosting(),
      isInMonitor,
      isPrinted: reporter.printer.printed.has(id),
    });
  }

  // Whether a rejection is fatal shows only afterwards: then the monitor is called, in the same tick.
  const onRejection: Interceptor = ([reason], proceed) => {
    // In strict mode the order is the other way round, and this is the reason that Node had wrapped.
    if (isNodeWrapper(deferred?.value)) takeDeferred()?.report(reason);
    else if (!hasCrashed()) {
      reportDeferred();
      const fate = process.listenerCount('unhandledRejection') > 0 ? 'app-decides' : 'lives';
      if (fate === 'app-decides') suspects.listening();
      defer(reason, (value) => report(value, 'unhandledRejection', fate));
    }
    return hasCrashed() || proceed();
  };

  function monitor(error: unknown): void {
    if (hasCrashed()) return;
    // Node may raise a second error before the tick of the first has ended.
    exitFlush.sendDelayed();
    const fate = fateOfProcess();
    if (fate === 'sdk-exits') onForeignExit();

    if (fate === 'app-decides') suspects.listening();

    const isOfDeferred = deferred && isRaisedFrom(error, deferred.value);
    if (isOfDeferred || !isNodeWrapper(error)) {
      const id = isOfDeferred
        ? report(takeDeferred()?.value, 'unhandledRejection', fate)
        : report(error, 'uncaughtException', fate);
      if (fate === 'node-exits') crash(error, id, true);
      return;
    }

    // Node tells the reason next, before any other code runs, but only if the process lives that long.
    reportDeferred();
    if (fate === 'node-exits') process.once('uncaughtException', () => {});
    defer(error, (reason) => {
      const id = report(reason, 'unhandledRejection', fate);
      if (fate === 'node-exits') crash(error, id, false);
    });
  }

  const stops = [
    intercept({ unhandledRejection: onRejection }),
    onDenoRejection((reason) => onRejection([reason], () => false)),
    onBunRejection((reason, isFatal) => {
      if (hasCrashed()) return;
      if (!isFatal) suspects.listening();
      const id = report(reason, 'unhandledRejection', isFatal ? 'node-exits' : 'app-decides');
      if (isFatal) crash(reason, id, false);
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
  if (process.hasUncaughtExceptionCaptureCallback?.()) return 'app-decides';
  const listeners = process.listeners('uncaughtException');
  if (listeners.length === 0) return 'node-exits';
  // The mark of a handler that ends the process unless the app has one of its own.
  return listeners.every((listener) => get(listener, '_errorHandler') === true)
    ? 'sdk-exits'
    : 'app-decides';
}

/** Node raises a rejection whose reason has no stack as this error, which does not hold the reason. */
function isNodeWrapper(error: unknown): boolean {
  return get(error, 'code') === 'ERR_UNHANDLED_REJECTION';
}

function isRaisedFrom(error: unknown, reason: unknown): boolean {
  const hasStack = safely(() => Object.hasOwn(reason as object, 'stack'));
  return Object.is(error, reason) || (isNodeWrapper(error) && !hasStack);
}
