// What Causeline prints by itself. A page that is built for production keeps the short forms here.

import { oneLine } from '../base/text.js';
import { titleOf } from '../model/link.js';
import type { Report } from '../model/report.js';
import { writeError } from './terminal.js';

export type Printable = Pick<Report, 'links'> & Partial<Report>;

interface Output {
  layout(report: Printable): string;
  wantsDebug?(): boolean;
  adviceFor?(status: number | undefined): string | undefined;
}

let output: Output = {
  layout: ({ links }) =>
    links
      .flatMap((link) => [
        `${link.id > 0 ? 'Caused by: ' : ''}${titleOf(link)}`,
        ...link.frames.map(({ text }) => `    ${text}`),
      ])
      .map(oneLine)
      .join('\n'),
};

export function useOutput(other: Output): void {
  output = other;
}

export function printReport(report: Printable): void {
  writeError(output.layout(report));
}

/** What to check when a vendor answers with this status. */
export function adviceFor(status: number | undefined): string | undefined {
  return output.adviceFor?.(status);
}

/** Whether the environment asks for a line about each decision. */
export function wantsDebug(): boolean | undefined {
  return output.wantsDebug?.();
}
