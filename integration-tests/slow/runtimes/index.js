// Prints the support table, and fails if it is not the one in docs/hosts/runtimes.md.
//
//   node integration-tests/slow/runtimes/index.js ["Node 22" "Node 24" Bun Deno]

import { readFileSync } from 'node:fs';
import { compare } from './compare.js';
import { findRuntimes } from './runtimes.js';
import { SCENARIOS } from './scenarios.js';

const PAGE = new URL('../../../docs/hosts/runtimes.md', import.meta.url);

const documented = readFileSync(PAGE, 'utf8')
  .split('\n')
  .map((line) => line.split('|').map((cell) => cell.trim()));

function documentedResult(scenario, runtime) {
  const row = (name) => documented.find((cells) => cells[1] === name) ?? [];
  const column = row('Scenario').findIndex((cell) => cell.startsWith(runtime.name));
  return row(scenario.name)[column];
}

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
