import { isObject, isThenable } from '../../base/inspect.js';
import { compact } from '../../base/json.js';
import { later, platform } from '../../base/platform.js';
import { IS_PAGE } from '../../base/target.js';
import type {
  Adapter,
  AdapterTools,
  Explain,
  Outcome,
  Problem,
  Signal,
} from '../../model/adapter.js';
import { NO_ANSWER, THREW } from './diagnostics.js';
import type { PendingReport } from './pending-report.js';

/** A send with no answer by then has failed. It is the longest that one can hold a finished process. */
export const SEND_TIMEOUT_MS = 10_000;

/** Runs an adapter's `send`. A host may use it to cancel a request at the signal, and to explain a failure of the network. */
export type Around = <T>(send: () => T, explain: Explain, signal: Signal | undefined) => T;

/**
 * Calls `send`, then `done` once with the outcome. If `send` is async, returns a function that
 * gives up early. A delivery after giving up calls `late`.
 */
export function attempt(
  adapter: Adapter,
  entry: PendingReport,
  { around, warn }: { readonly around: Around; readonly warn: AdapterTools['warn'] },
  done: (outcome: Outcome, isSilent?: boolean) => void,
  late: () => void,
): (() => void) | undefined {
  const controller = platform.AbortController && new platform.AbortController();
  const signal = controller?.signal as Signal | undefined;
  const began = Date.now();
  let byHost: Problem | undefined;
  let byAdapter: Problem | undefined;
  /** The adapter's explanation wins, and replaces a bare `NO_ANSWER` altogether. */
  const problem = (): Problem => ({
    ...(byAdapter && byHost === NO_ANSWER ? {} : byHost),
    ...byAdapter,
  });
  // A flush that ends before this attempt does must find the reason so far.
  const explain: Explain = (given) => {
    // After the abort, the adapter would only explain the abort itself.
    if (byHost === NO_ANSWER) return;
    byAdapter = isObject(given) ? compact<Problem>(given) : undefined;
    entry.problem = problem();
  };
  const explainByHost: Explain = (seen) => {
    byHost ??= seen;
    entry.problem = problem();
  };

  const failed = (error: unknown): Outcome => {
    if (!byHost && !byAdapter) {
      warnOfFault(adapter, warn, error);
      byHost = { reason: THREW };
    }
    return 'retry';
  };
  const finish = (outcome: Outcome): void => {
    entry.problem = outcome === 'delivered' ? byAdapter : problem();
    // The adapter's own time-out may have come first.
    done(outcome, byHost === NO_ANSWER || Date.now() - began > SEND_TIMEOUT_MS / 2);
  };

  let answer: unknown;
  try {
    const send = (): unknown => adapter.send(entry.report, entry.context, explain, signal);
    answer = around(send, IS_PAGE ? explain : explainByHost, signal);
  } catch (error) {
    answer = failed(error);
  }
  if (!isThenable(answer)) {
    finish(outcomeOf(answer));
    return undefined;
  }

  let tell: ((outcome: Outcome) => void) | undefined = finish;
  const cancel = later(SEND_TIMEOUT_MS, giveUp);
  function giveUp(): void {
    if (tell !== finish) return;
    byHost = NO_ANSWER;
    end('retry');
    tell = (outcome) => outcome === 'delivered' && late();
    controller?.abort();
  }
  function end(outcome: Outcome): void {
    const told = tell;
    tell = undefined;
    cancel();
    told?.(outcome);
  }
  // The answer is not wrapped in a promise, so one that calls back at once is settled at once.
  try {
    answer.then(
      (given) => end(outcomeOf(given)),
      (error: unknown) => end(failed(error)),
    );
  } catch (error) {
    end(failed(error));
  }
  return giveUp;
}

/** One wording for a throw from any of an adapter's methods, so that it is told only once. */
export function warnOfFault({ name }: Adapter, warn: AdapterTools['warn'], error: unknown): void {
  warn(`the ${name} adapter threw, so its reports are kept and retried`, error);
}

/** Whatever is no known failure means `delivered`. */
export function outcomeOf(answer: unknown): Outcome {
  if (answer === 'retry' || answer === 'refused') return answer;
  if (isObject(answer) && 'retryAfterMs' in answer)
    return { retryAfterMs: Number(answer.retryAfterMs) || 0 };
  return 'delivered';
}
