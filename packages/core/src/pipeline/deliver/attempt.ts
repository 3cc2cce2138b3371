import { isObject, isThenable } from '../../base/inspect.js';
import { later } from '../../base/platform.js';
import type { Adapter, AdapterTools, Outcome } from '../../model/adapter.js';
import type { PendingReport } from './pending-report.js';

/** A send with no answer by then has failed, so a hung vendor cannot keep every slot for good. */
const SEND_TIMEOUT_MS = 30_000;

/** Runs an adapter's `send`. A host may use it to keep the vendor's sockets from holding a process. */
export type Around = <T>(send: () => T, adapter: Adapter) => T;

/**
 * Makes one attempt and calls `done` once with its outcome, at once if the adapter answers at once.
 * A success that comes after the time limit still counts, through `late`.
 */
export function attempt(
  adapter: Adapter,
  { report, context }: PendingReport,
  { around, warn }: { readonly around: Around; readonly warn: AdapterTools['warn'] },
  done: (outcome: Outcome) => void,
  late: () => void,
): void {
  const failed = (error: unknown): Outcome => {
    warn(faultOf(adapter), error);
    return 'retry';
  };

  let answer: unknown;
  try {
    answer = around(() => adapter.send(report, context), adapter);
  } catch (error) {
    answer = failed(error);
  }
  if (!isThenable(answer)) return done(outcomeOf(answer));

  let tell: ((outcome: Outcome) => void) | undefined = done;
  const cancel = later(SEND_TIMEOUT_MS, () => {
    tell = (outcome) => outcome === 'delivered' && late();
    done('retry');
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

function outcomeOf(answer: unknown): Outcome {
  if (answer === 'retry' || answer === 'refused') return answer;
  if (isObject(answer) && 'retryAfterMs' in answer)
    return { retryAfterMs: Number(answer.retryAfterMs) || 0 };
  return 'delivered';
}
