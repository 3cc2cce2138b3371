// Prints how each scenario ends on each runtime, and fails unless that is as without Causeline.
// The variables NODE_22, NODE_24, BUN and DENO choose other binaries.
//
//   node integration-tests/slow/runtimes/index.js ["Node 22" "Node 24" Bun Deno]

import { compare } from './compare.js';
import { findRuntimes } from './runtimes.js';
import { SCENARIOS } from './scenarios.js';

/** The differences that docs/hosts/runtimes.md tells of. */
const DOCUMENTED = { Bun: { "`capture`, with the app's `beforeExit` listener": 'other output' } };

const documentedResult = (scenario, runtime) => DOCUMENTED[runtime.name]?.[scenario.name] ?? 'yes';

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
const runtimes = findRuntimes(process.argv.slice(2));
const surprises = [];

printRow(['Scenario', ...runtimes.map(({ name, version }) => `${name} (${version})`)]);
printRow(['---', ...runtimes.map(() => '---')]);
for (const scenario of SCENARIOS) {
  const cells = [];
  for (const runtime of runtimes) {
    const { faults, expected, actual } = await compare(runtime, scenario);
    const result = faults.join('; ') || 'yes';
    cells.push(result);
    if (result !== documentedResult(scenario, runtime))
      surprises.push({ runtime: runtime.name, scenario: scenario.name, result, expected, actual });
  }
  printRow([scenario.name, ...cells]);
}

for (const surprise of surprises) console.error('\nNot as docs/hosts/runtimes.md says:', surprise);
const total = SCENARIOS.length * runtimes.length;
console.log(`\n${total - surprises.length} passed, ${surprises.length} failed`);
process.exitCode = surprises.length > 0 ? 1 : 0;
