import { inDevelopment } from '../../base/platform.js';
import { NO_ANSWER, THREW, createDiagnostics as createFull } from './diagnostics.js';
import type { PendingReport } from './pending-report.js';

declare const process: { readonly env: { readonly NODE_ENV?: string } };

export * from './diagnostics.js';

/** In production, a page says in one line that reports do not arrive, and gives no advice. */
const createBrief: typeof createFull = ({ name }, { warn }) => {
  function tell({ problem: { status, reason } = NO_ANSWER }: PendingReport): void {
    const why = status ? `status ${status}` : (reason ?? 'no reason was given');
    if (reason !== THREW) warn(`reports have not reached ${name}: ${why}`);
  }
  return {
    attempted: (entry, outcome) => outcome === 'refused' && tell(entry),
    printed() {},
    stored() {},
    unsent: (entries) => entries.forEach(tell),
  };
};

export const createDiagnostics: typeof createFull = (...parts) =>
  (inDevelopment(() => process.env.NODE_ENV !== 'production' && createFull) ?? createBrief)(
    ...parts,
  );
