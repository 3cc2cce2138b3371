import { keysOf, safely } from '../base/inspect.js';
import { platform } from '../base/platform.js';
import { oneLine } from '../base/text.js';
import { lineOf } from '../model/report.js';
import { type Printable, useOutput } from './print.js';
import { renderChain } from './render.js';
import { wantsColor } from './terminal.js';

/** From now on, a report is printed as `printError` would, with its facts, and a warning gives advice. */
export function useFullOutput(): void {
  useOutput({ layout, adviceFor, wantsDebug });
}

function layout(report: Printable): string {
  const { links, occurrences = 1, folded = [], routes = [], users, callSite, tags, data } = report;
  const facts = [
    occurrences > 1 && `Occurrences: ${occurrences}`,
    ...[...folded, ...routes].map((part) => `  ${lineOf(part)}`),
    users && `Users: ${users}`,
    callSite?.[0] && `Captured ${callSite[0].text.replace(/^(?!at )/, 'at ')}`,
    keysOf(tags).length > 0 && `Tags: ${JSON.stringify(tags)}`,
    data && `Data: ${JSON.stringify(data)}`,
  ].filter((fact) => typeof fact === 'string');
  const chain = renderChain(links, { terse: true, color: wantsColor() });
  return [chain, ...facts.map(oneLine)].join('\n');
}

function adviceFor(status = 0): string | undefined {
  if (status === 401 || status === 403) return 'Check the DSN, key or token';
  if (status === 413) return 'Check the size limit of the server, or of a proxy';
  if (status === 429) return 'Check your quota and rate limits';
  if (status >= 500) return "Check the server's health";
  return status >= 300 ? 'Check the address' : undefined;
}

function wantsDebug(): boolean {
  // Deno throws where it may not read the environment.
  const variable = safely(() => platform.process?.env?.['CAUSELINE_DEBUG']);
  return variable === '1' || variable === 'true';
}
