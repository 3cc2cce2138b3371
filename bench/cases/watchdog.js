// What a healthy process pays for the watchdog. CPU time is the whole process's, so it includes the thread.
// The differences are smaller than a shared machine's moods, so the two sides run at once.

import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { NODES } from '../../integration-tests/support/nodes.js';

const PAIRS = Number(process.env.RUNS ?? 15);

const RATIO = { of: (on, off) => on / off, limit: 1.03, unit: '×' };
const ADDED = { of: (on, off) => on - off, limit: 12, unit: ' MB more' };

async function compare(node, [script, ...args], { of, limit, unit }) {
  const XDG_STATE_HOME = mkdtempSync(join(tmpdir(), 'causeline-bench-'));
  const figures = [];
  async function run(CAUSELINE_WATCHDOG) {
    const env = { ...process.env, XDG_STATE_HOME, CAUSELINE_WATCHDOG, PAIR: figures.length };
    const path = join(import.meta.dirname, '../runs', script);
    return Number((await promisify(execFile)(node, [path, ...args], { env })).stdout);
  }
  while (figures.length < PAIRS) {
    // The healthy server is killed, and its next start must not have that to report.
    rmSync(join(XDG_STATE_HOME, 'causeline'), { recursive: true, force: true });
    figures.push(of(...(await Promise.all([run('1'), run('0')]))));
  }
  rmSync(XDG_STATE_HOME, { recursive: true });

  figures.sort((a, b) => a - b);
  const [low, median, high] = [1, 2, 3].map(
    (quarter) => figures[Math.floor((PAIRS * quarter) / 4)],
  );
  const text = (figure) => figure.toPrecision(3);
  const verdict = `${median <= limit ? 'within' : 'MISSES'} ${limit}`;
  return [
    `${text(median)}${unit}, ${verdict} (median of ${PAIRS} pairs, half of them from ${text(low)} to ${text(high)})`,
  ];
}

export default NODES.flatMap(({ name: node, path }) =>
  [
    ['CPU for each request to a healthy server', ['healthy-traffic.js', 'scoped', path], RATIO],
    ['CPU for each await in a loop', ['watched.js', 'awaits'], RATIO],
    ['resident memory of a service', ['watched.js', 'service'], ADDED],
    ['resident memory of a script that loads no module', ['watched.js', 'script'], ADDED],
  ].map(([name, command, scale]) => ({
    name: `${name} on ${node}`,
    measure: () => compare(path, command, scale),
  })),
);
