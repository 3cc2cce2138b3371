import { adviceFor } from '../../format/print.js';
import type { Adapter, AdapterTools, Outcome, Problem } from '../../model/adapter.js';
import type { Report } from '../../model/report.js';
import type { Outbox } from '../outbox/outbox.js';
import type { PendingReport } from './pending-report.js';

/** Prints one line for a decision about a report. */
export type Debug = (decision: string, id: string, detail?: string) => void;

/** What became of one attempt, as `causeline check` hears of it. Releases may add to it and never change it. */
export interface Result {
  /** The adapter's place in `adapters`. */
  readonly adapter: number;
  readonly id: string;
  readonly decision: 'sent' | 'printed' | 'refused' | 'failed';
  /** The reason and what to check. For one that was sent, why it may not have arrived all the same. */
  readonly why: string | undefined;
}

/** Tells the app what becomes of one adapter's reports, and why they do not arrive. */
export interface Diagnostics {
  /** Set by `causeline check`, which prints the reasons itself, so `unsent` does not warn. */
  listener?: (result: Omit<Result, 'adapter'>) => void;
  attempted(entry: PendingReport, outcome: Outcome): void;
  printed(report: Report): void;
  stored(report: Report): void;
  /** Warns that reports have not arrived, once for each cause. `fallback` is for when none of them has one. */
  unsent(entries: readonly PendingReport[], fallback?: Problem): void;
}

interface Dependencies {
  readonly warn: AdapterTools['warn'];
  readonly debug: Debug | undefined;
  readonly outbox: Outbox | undefined;
}

export const NO_ANSWER: Problem = {
  reason: 'no answer came in time',
  advice: 'Check the address, and any firewall or proxy on the way',
};

/** Marks a failure whose warning has been given: the adapter threw. */
export const THREW = 'the adapter threw';

export function createDiagnostics(
  { name }: Adapter,
  { warn, debug, outbox }: Dependencies,
): Diagnostics {
  const told = new Set([THREW]);
  const place = (): string => outbox?.location() ?? 'the outbox';

  function note(decision: Result['decision'], id: string, why?: string): void {
    debug?.(decision, id, why ? `${name}: ${why}` : name);
    diagnostics.listener?.({ id, decision, why });
  }

  const diagnostics: Diagnostics = {
    attempted({ report: { id }, problem }, outcome) {
      if (outcome === 'delivered') return note('sent', id, problem?.reason && describe(problem));
      note(outcome === 'refused' ? outcome : 'failed', id, describe(problem));
      if (outcome === 'refused')
        warn(`the ${name} adapter's vendor refused a report for good: ${describe(problem)}`);
    },
    printed: ({ id }) => note('printed', id),
    stored: ({ id }) => debug?.('stored', id, `${name}: ${place()}`),
    unsent(entries, fallback) {
      if (diagnostics.listener) return;
      // A report that waits behind a failing one has no cause of its own.
      const known = entries.find(({ problem }) => problem)?.problem ?? fallback;
      for (const entry of entries) {
        const why = describe((entry.problem ??= known));
        if (told.has(why)) continue;
        told.add(why);
        const where = entry.stored ? place() : 'memory, and are lost when the app ends';
        warn(`reports have not reached ${name}: ${why}. They wait in ${where}`);
      }
    },
  };
  return diagnostics;
}

function describe({ status, reason, advice = adviceFor(status) }: Problem = {}): string {
  const what = [status && `status ${status}`, reason].filter(Boolean).join(', ');
  return [what || 'the adapter gave no reason', advice].filter(Boolean).join('. ');
}
