import { inChild } from '../child.js';

const row = (name, load, limit) => ({
  name: `CPU for each request to an Express route that always fails, ${name}`,
  unit: 'µs',
  ours: () => inChild('route.js', ['causeline', load]),
  peer: () => inChild('route.js', ['sentry', load]),
  peerName: 'plain Sentry',
  limit,
});

export default [
  row('with equal errors', 'equal', 1.2),
  row('with messages that vary', 'varied', 1),
];
