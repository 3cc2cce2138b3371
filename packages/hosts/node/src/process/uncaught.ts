import { get, safely } from '@causeline/core/base';
import type { ExitFlush, Reporter } from '@causeline/core/for-hosts';
import { asyncHooks, threads } from '../builtins.js';
import { die } from './crash.js';
import { type Fate, fateOfThread } from './fate.js';
import { type Interceptor, intercept } from './intercept.js';
import { onBunRejection, onDenoRejection } from './other-runtimes.js';
import type { PossibleCrashes } from './possible-crashes.js';
import type { Workers } from './workers.js';

/** The rest of the host, as far as a crash concerns it. */
interface Dependencies {
  readonly exitFlush: ExitFlush;
  readonly possibleCrashes: PossibleCrashes;
  readonly workers: Workers;
  /** Called when the thread is about to die. `tell` warns of the error, for when a slow vendor delays Node's print. */
  readonly onCrash: (tell: () => void) => void;
}

/** An error whose report waits until the next tick, as Node may yet make it fatal or give its reason. */
interface Deferred {
  readonly value: unknown;
  readonly report: (value: unknown) => void;
}

/** Reports uncaught exceptions and unhandled rejections, and leaves their consequences to Node. */
export function watchUncaught(
  reporter: Reporter,
  { exitFlush, possibleCrashes, workers, onCrash }: Dependencies,
): { reportDeferred: () => void; stop: () => void } {
  let deferred: Deferred | undefined;
  /** What to do after the `uncaughtExceptionMonitor` listeners. Set while they run, except on Bun. */
  let afterMonitors: (() => void)[] | undefined;
  const { lifecycle } = reporter;
  const hasCrashed = (): boolean => lifecycle.state === 'crashed';

  function defer(value: unknown, report: Deferred['report']): void {
    // `bind` keeps the request's scope and span, as `reportDeferred` may be called from anywhere.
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
    const origin = { mechanism, uncaught: true, printed } as const;
    const as = (level: 'error' | 'fatal', data?: object): string =>
      reporter.report(value, { level, handled: false, data }, origin);

    if (fate === 'lives') return as('error');
    if (fate === 'app-decides') return possibleCrashes.report(value, as);
    if (fate === 'sdk-exits') return as('fatal');
    onCrash(() => reporter.warn('the app has crashed, and still waits for a vendor', value));
    // An adapter's `send` could not finish before the exit, so the posting thread gets the report.
    return exitFlush.leavingForExit(() =>
      threads().isMainThread ? as('fatal') : workers.reportOwnCrash(as),
    );
  }

  function crash(error: unknown, id: string, isInMonitor: boolean): void {
    const wait = lifecycle.crashed();
    die(error, {
      wait,
      isInMonitor,
      isPrinted: reporter.printer.printed.has(id),
    });
  }

  /** The app's own monitors, which may log the crash, must not wait for a vendor. */
  function crashAfterMonitors(error: unknown, id: string): void {
    if (!afterMonitors) return crash(error, id, true);
    reporter.store();
    afterMonitors.push(() => crash(error, id, true));
  }

  const onMonitors: Interceptor = (_, proceed) => {
    const steps: (() => void)[] = (afterMonitors = []);
    try {
      return proceed();
    } finally {
      afterMonitors = undefined;
      for (const step of steps) step();
    }
  };

  // Whether a rejection is fatal shows only afterwards: then the monitor is called, in the same tick.
  const onRejection: Interceptor = ([reason], proceed) => {
    // With `--unhandled-rejections=strict` the monitor comes first, with an error that lacks this reason.
    if (isNodeWrapper(deferred?.value)) takeDeferred()?.report(reason);
    else if (!hasCrashed()) {
      reportDeferred();
      const fate = process.listenerCount('unhandledRejection') > 0 ? 'app-decides' : 'lives';
      if (fate === 'app-decides') possibleCrashes.listening();
      defer(reason, (value) => report(value, 'unhandledRejection', fate));
    }
    return hasCrashed() || proceed();
  };

  function monitor(error: unknown): void {
    if (hasCrashed()) return;
    // Node may raise a second error before the tick of the first has ended.
    exitFlush.sendDelayed();
    const fate = fateOfThread();
    if (fate === 'app-decides') possibleCrashes.listening();

    const isOfDeferred = deferred && isRaisedFrom(error, deferred.value);
    if (isOfDeferred || !isNodeWrapper(error)) {
      const id = isOfDeferred
        ? report(takeDeferred()?.value, 'unhandledRejection', fate)
        : report(error, 'uncaughtException', fate);
      if (fate === 'node-exits') crashAfterMonitors(error, id);
      return;
    }

    // Node emits `unhandledRejection` with the reason next, but only if a listener keeps the process alive.
    reportDeferred();
    if (fate === 'node-exits') process.once('uncaughtException', () => {});
    defer(error, (reason) => {
      const id = report(reason, 'unhandledRejection', fate);
      if (fate === 'node-exits') crash(error, id, false);
    });
  }

  const stops = [
    intercept({ unhandledRejection: onRejection, uncaughtExceptionMonitor: onMonitors }),
    onDenoRejection((reason) => onRejection([reason], () => false)),
    onBunRejection((reason, isFatal) => {
      if (hasCrashed()) return;
      if (!isFatal) possibleCrashes.listening();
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

/** Node raises a rejection whose reason has no stack as this error, which does not hold the reason. */
function isNodeWrapper(error: unknown): boolean {
  return get(error, 'code') === 'ERR_UNHANDLED_REJECTION';
}

function isRaisedFrom(error: unknown, reason: unknown): boolean {
  const hasStack = safely(() => Object.hasOwn(reason as object, 'stack'));
  return Object.is(error, reason) || (isNodeWrapper(error) && !hasStack);
}
