import { later } from '@causeline/core/base';
import type { ExitFlush, Reporter } from '@causeline/core/for-hosts';
import { asyncHooks } from '../builtins.js';
import { appListens } from './passive.js';
import { intercept } from './intercept.js';
import { signalAmong } from './signal-name.js';
import { wrap } from './wrap.js';

/** How long a listener has to end the process. Winston's takes three seconds. */
const GRACE_MS = 4000;

const DEADLY_SIGNALS = ['SIGTERM', 'SIGKILL', 'SIGINT', 'SIGABRT', 'SIGHUP', 'SIGQUIT'] as const;

/**
 * The errors that have gone to the app's own `uncaughtException` or `unhandledRejection` listener. One is
 * a crash only if that listener ends the process, so its report is stored at once and sent a moment later.
 */
export interface PossibleCrashes {
  /** The app's listeners are about to run. Whatever ends the process in this tick is their doing. */
  listening(): void;
  /** Reports an error through `as`, and returns the report's id. */
  report(value: unknown, as: (level: 'error' | 'fatal') => string): string;
  /** The process is ending with this code. If a listener is behind that, its error becomes `fatal`. */
  readonly ending: (code: unknown) => void;
  stop(): void;
}

export function watchPossibleCrashes(reporter: Reporter, exitFlush: ExitFlush): PossibleCrashes {
  /** For each error of the last moments, oldest first, the way to make it fatal. */
  const recent = new Set<() => void>();
  let isListening = false;
  let undo: (() => void)[] = [];
  let cancelStop: (() => void) | undefined;

  function ending(code: unknown): void {
    if (!isListening && !Number(code)) return;
    // A rejection's report may still be deferred.
    reporter.store();
    const markFatal = [...recent].at(isListening ? -1 : 0);
    recent.clear();
    if (reporter.lifecycle.state !== 'crashed') markFatal?.();
  }

  /** Sends the delayed reports before `process.abort`, `process.kill` or a listener's throw, which emit no `exit`. */
  function endWithoutNotice(): void {
    ending(1);
    reporter.lifecycle.ending();
  }

  function watchOtherEnds(): (() => void)[] {
    return [
      intercept({
        uncaughtException(_, proceed) {
          try {
            return proceed();
          } catch (error) {
            endWithoutNotice();
            throw error;
          }
        },
      }),
      wrap(process, 'abort', (call) => (endWithoutNotice(), call())),
      wrap(process, 'kill', (call, _, [pid, signal = 'SIGTERM']) => {
        if (pid !== process.pid || !isDeadly(signal)) return call();
        endWithoutNotice();
        const result = call();
        // The first process of a container outlives a signal that it has no listener for.
        reporter.lifecycle.back();
        return result;
      }),
    ];
  }

  function stop(): void {
    cancelStop?.();
    for (const step of undo) step();
    undo = [];
  }

  return {
    listening() {
      isListening = true;
      process.nextTick(() => {
        isListening = false;
        exitFlush.sendDelayed();
      });
      if (undo.length === 0) undo = watchOtherEnds();
      cancelStop?.();
      cancelStop = later(GRACE_MS, stop);
    },
    report(value, as) {
      // An error that was captured before gets a second report only if it turns out to be a crash.
      const again = typeof value === 'object' && reporter.hasReported(value);
      // An adapter that cannot send at exit waits only until the listeners have returned.
      const id = exitFlush.delaying(
        (adapter) => (isListening || exitFlush.serves(adapter) ? GRACE_MS : undefined),
        () => as('error'),
      );
      const reportAgain = again && asyncHooks.AsyncResource.bind(() => as('fatal'));
      const markFatal = (): unknown => exitFlush.markFatal(id) || (reportAgain && reportAgain());
      recent.add(markFatal);
      later(GRACE_MS, () => recent.delete(markFatal));
      return id;
    },
    ending,
    stop,
  };
}

function isDeadly(signal: unknown): boolean {
  const name = signalAmong(DEADLY_SIGNALS, signal);
  return name !== undefined && !appListens(name);
}
