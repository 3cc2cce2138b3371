import { inChild } from '../child.js';

const row = (name, load, rounds, limit, side = 'causeline') => ({
  name,
  unit: 'µs',
  ours: () => inChild('reports.js', [side, load, rounds], ['--expose-gc']),
  peer: () => inChild('reports.js', ['sentry', load, rounds], ['--expose-gc']),
  peerName: 'Sentry.captureException',
  limit,
});

// The first 2,000 reports of a process also pay for the engine to optimise the code that they run.
export default [
  row('CPU for a delivered 3-link report, in the third 2,000 of a process', 'delivered', 3, 1.35),
  row('CPU for a delivered 3-link report, in the first 2,000', 'delivered', 1, 1.35),
  row('CPU for a wrapped error of axios with 100 breadcrumbs, in the third 1,000', 'axios', 3, 1.6),
  row('CPU for each error in a flood of one kind, at Sentry', 'flood', 3),
  row('the same for any other adapter', 'flood', 3, 0.09, 'other'),
];
