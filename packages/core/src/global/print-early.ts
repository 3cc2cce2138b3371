import { readerFor } from '../chain/read.js';
import { printReport } from '../format/print.js';

/** Prints what is captured before `init`, masked, since a server's console is often a log. */
export function printEarly(thrown: unknown): void {
  printReport(readerFor({})(thrown));
}
