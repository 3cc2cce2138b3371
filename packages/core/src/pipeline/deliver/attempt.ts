import { isObject, isThenable } from '../../base/inspect.js';
import { compact } from '../../base/json.js';
import { later } from '../../base/platform.js';
import type { Adapter, AdapterTools, Explain, Outcome, Problem } from '../../model/adapter.js';
import { NO_ANSWER, THREW } from './journal.js';
import type { PendingReport } from './pending-report.js';

/** A send with no answer by then has failed, so a hung vendor cannot keep every slot for good. */
const SEND_TIMEOUT_MS = 30_000;

/**
 * Runs an adapter's `send`. A host may use it to keep the vendor's sockets from holding a process,
 * and to `explain` a failure of the network, which many SDKs keep to themselves.
 */
export type Around = <T>(send: () => T, adapter: Adapter, explain: Explain) => T;

/**
 * Makes one attempt and calls `done` once with its outcome, at once if the adapter answers at once.
 * A success that comes after the time limit still counts, through `late`.
 */
export function attempt(
  adapter: Adapter,
  entry: PendingReport,
  { around, warn }: { readonly around: Around; readonly warn: AdapterTools['warn'] },
  done: (outcome: Outcome) => void,
  late: () => void,
): void {
  let byHost: Problem | undefined;
  let byAdapter: Problem | undefined;
  // A flush that ends before this attempt does must find the reason so far.
  const explain: Explain = (given) => {
    byAdapter = isObject(given) ? compact<Problem>(given) : undefined;
    entry.problem = { ...byHost, ...byAdapter };
  };
  const explainByHost: Explain = (seen) =>
    void (entry.problem = { ...(byHost = seen), ...byAdapter });

  const failed = (error: unknown): Outcome => {
    if (!byHost && !byAdapter) {
      warn(faultOf(adapter), error);
      byHost = { reason: THREW };
    }
    return 'retry';
  };
  const finish = (outcome: Outcome): void => {
    entry.problem = outcome === 'delivered' ? byAdapter : { ...byHost, ...byAdapter };
    done(outcome);
  };

  let answer: unknown;
  try {
    const send = (): unknown => adapter.send(entry.report, entry.context, explain);
    answer = around(send, adapter, explainByHost);
  } catch (error) {
    answer = failed(error);
  }
  if (!isThenable(answer)) return finish(outcomeOf(answer));

  let tell: ((outcome: Outcome) => void) | undefined = finish;
  const cancel = later(SEND_TIMEOUT_MS, () => {
    tell = (outcome) => outcome === 'delivered' && late();
    byHost ??= NO_ANSWER;
    finish('retry');
  });
  const end = (outcome: Outcome): void => {
    const told = tell;
    tell = undefined;
    cancel();
    told?.(outcome);
  };
  // The answer is not wrapped in a promise, so one that calls back at once is settled at once.
  try {
    answer.then(
      (given) => end(outcomeOf(given)),
      (error: unknown) => end(failed(error)),
    );
  } catch (error) {
    end(failed(error));
  }
}

/** One wording for a throw from any of an adapter's methods, so that it is told only once. */
export function faultOf({ name }: Adapter): string {
  return `the ${name} adapter threw, so its reports are kept and retried`;
}

/** Whatever is no known failure means `delivered`. */
export function outcomeOf(answer: unknown): Outcome {
  if (answer === 'retry' || answer === 'refused') return answer;
  if (isObject(answer) && 'retryAfterMs' in answer)
    return { retryAfterMs: Number(answer.retryAfterMs) || 0 };
  return 'delivered';
}
