import { inChild } from '../child.js';

const RUNS = 5;

const row = (name, load, limit) => ({
  name: `CPU for each request to an Express route that always fails, ${name}`,
  measure() {
    const runs = Array.from({ length: RUNS }, () => inChild('route.js', [load]));
    return ['first', 'second'].map((round, index) => {
      const byRatio = runs.map((run) => run[index]).sort((a, b) => a[0] / a[1] - b[0] / b[1]);
      const [ours, theirs] = byRatio[(RUNS - 1) / 2];
      const verdict = `${ours / theirs <= limit ? 'within' : 'MISSES'} ${limit}×`;
      const costs = `${Math.round(ours)} µs against ${Math.round(theirs)} µs`;
      return `the ${round} 5,000: ${(ours / theirs).toFixed(2)}× plain Sentry (${costs}), ${verdict}`;
    });
  },
});

export default [
  row('with equal errors', 'equal', 1.2),
  row('with messages that vary', 'varied', 1),
];
