import { inChild } from '../child.js';

const row = (name, load, limit) => ({
  name,
  unit: 'µs',
  ours: () => inChild('reports.js', ['causeline', load], ['--expose-gc']),
  peer: () => inChild('reports.js', ['sentry', load], ['--expose-gc']),
  peerName: 'Sentry.captureException',
  limit,
});

export default [
  row('CPU for a delivered 3-link report', 'delivered', 1.35),
  row('CPU for each error in a flood of one kind', 'flood', 0.04),
];
