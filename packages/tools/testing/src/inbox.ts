const DEFAULT_TIMEOUT_MS = 4000;

// Taken now, so that a test's fake timers cannot make a wait endless.
const { setTimeout, clearTimeout } = globalThis;

/** The reports that have arrived, and a way to wait for more. */
export interface Inbox<Report> {
  /** Every report so far, in order of arrival. */
  readonly reports: readonly Report[];
  /** Resolves with all reports once there are at least `count`, and rejects after `timeoutMs` (4,000). */
  waitFor(count?: number, timeoutMs?: number): Promise<[Report, ...Report[]]>;
  /** Resolves with the reports that pass a test once there is one, and rejects after `timeoutMs` (4,000). */
  waitFor(test: (report: Report) => boolean, timeoutMs?: number): Promise<[Report, ...Report[]]>;
  /** Forgets what has arrived. */
  reset(): void;
}

export function createInbox<Report>(name: string): {
  inbox: Inbox<Report>;
  receive: (report: Report) => void;
} {
  const reports: Report[] = [];
  const waiting = new Set<() => void>();

  function waitFor(
    wanted: number | ((report: Report) => boolean) = 1,
    timeoutMs = DEFAULT_TIMEOUT_MS,
  ): Promise<[Report, ...Report[]]> {
    const [count, test] = typeof wanted === 'number' ? [wanted, (): boolean => true] : [1, wanted];
    // Made here, so that its stack shows the line of the test that waited.
    const timeout = new Error();
    return new Promise((resolve, reject) => {
      const end = (settle: () => void): void => {
        clearTimeout(timer);
        waiting.delete(check);
        settle();
      };
      const check = (): void => {
        try {
          const found = reports.filter(test);
          if (found.length >= count) end(() => resolve(found as [Report, ...Report[]]));
        } catch (error) {
          end(() => reject(error));
        }
      };
      const timer = setTimeout(() => {
        const goal = typeof wanted === 'number' ? `${count} expected` : 'none of them matching';
        timeout.message = `${name} had ${reports.length} reports after ${timeoutMs} ms, ${goal}. Check that the adapter points at it, and call flush() to send repeats that are only being counted.`;
        end(() => reject(timeout));
      }, timeoutMs);
      waiting.add(check);
      check();
    });
  }

  return {
    inbox: { reports, waitFor, reset: () => void reports.splice(0) },
    receive(report) {
      reports.push(report);
      for (const check of waiting) check();
    },
  };
}
