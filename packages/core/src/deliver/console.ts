import { renderChain } from '../format/render.js';
import { wantsColor, writeError } from '../format/terminal.js';
import { keysOf } from '../inspect.js';
import type { Report } from '../reporter/report.js';
import { oneLine } from '../text.js';
import type { Adapter, AdapterTools } from './adapter.js';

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

export function printReport({ links, occurrences, callSite, tags, data }: Report): void {
  const facts = [
    occurrences > 1 && `Occurrences: ${occurrences}`,
    callSite?.[0] && `Captured ${callSite[0].text.replace(/^(?!at )/, 'at ')}`,
    keysOf(tags).length > 0 && `Tags: ${JSON.stringify(tags)}`,
    data && `Data: ${JSON.stringify(data)}`,
  ].filter((fact) => typeof fact === 'string');
  writeError(
    [renderChain(links, { terse: true, color: wantsColor() }), ...facts.map(oneLine)].join('\n'),
  );
}
