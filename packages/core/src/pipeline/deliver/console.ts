import { printReport } from '../../format/print.js';
import type { Adapter, AdapterTools } from '../../model/adapter.js';
import type { Report } from '../../model/report.js';

/** How many ids of printed reports are remembered. */
const MAX_PRINTED = 1000;

/** Prints each report to the error console. It is the default adapter. */
export function consoleAdapter(): Adapter {
  let tools: AdapterTools | undefined;
  return {
    name: 'console',
    start(given) {
      tools = given;
    },
    send: (report) => tools?.print(report),
  };
}

/** Prints each report at most once, however many adapters ask. */
export interface Printer {
  readonly print: (report: Report) => void;
  /** Notes that a report's error has been printed elsewhere, or will be. */
  readonly skip: (id: string) => void;
  /** The ids of the latest reports that have been printed or skipped. */
  readonly printed: ReadonlySet<string>;
}

export function createPrinter(): Printer {
  const printed = new Set<string>();
  function skip(id: string): void {
    printed.add(id);
    if (printed.size > MAX_PRINTED) printed.delete(printed.values().next().value as string);
  }
  return {
    print(report) {
      if (!printed.has(report.id)) printReport(report);
      skip(report.id);
    },
    skip,
    printed,
  };
}
