// Verdaccio loads about 1,200 files. Each figure is of the whole process, up to its first answer.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inChild } from '../child.js';

const PRELOAD = ['--import', import.meta.resolve('causeline/await-traces')];
const RUNS = Math.max(Number(process.env.RUNS ?? 7), 7);
const LIMITS = { warm: { cpu: 1.15, memory: 1.15 }, cold: { cpu: 2 } };
const UNITS = { cpu: 'ms', memory: 'MB' };

const start = (flags, env) =>
  inChild('verdaccio.js', [], flags, { NODE_ENV: 'production', ...env });

/** One start without the preload, one with an empty cache, and one with what that has left. */
function round(include) {
  const cache = mkdtempSync(join(tmpdir(), 'causeline-bench-'));
  const env = { CAUSELINE_TRACE_CACHE: cache, CAUSELINE_TRACE_INCLUDE: include };
  const costs = { plain: start([]), cold: start(PRELOAD, env), warm: start(PRELOAD, env) };
  rmSync(cache, { recursive: true });
  return costs;
}

const row = (name, include) => ({
  name: `Verdaccio's start, ${name}, in the median round`,
  measure() {
    const rounds = Array.from({ length: RUNS }, () => round(include));
    // The machine's speed drifts, so each start is set against the plain one of its own round.
    const median = (kind, figure) =>
      rounds
        .map((costs) => [costs[kind][figure], costs.plain[figure]])
        .toSorted(([a, b], [c, d]) => a / b - c / d)[RUNS >> 1];
    return Object.entries(LIMITS).flatMap(([kind, limits]) =>
      Object.entries(UNITS).map(([figure, unit]) => {
        const [[ours, plain], limit] = [median(kind, figure), limits[figure]];
        const verdict = limit ? `, ${ours / plain <= limit ? 'within' : 'MISSES'} ${limit}×` : '';
        const costs = `${Math.round(ours)} ${unit} against ${Math.round(plain)} ${unit}`;
        return `${kind} ${figure}: ${(ours / plain).toFixed(2)}× untransformed (${costs})${verdict}`;
      }),
    );
  },
});

export default [
  row('with its own packages transformed', 'verdaccio,@verdaccio'),
  row('with every dependency transformed too', 'node_modules'),
];
