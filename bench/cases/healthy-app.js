// What an app that works pays for being watched.

import { inChild } from '../child.js';

const server = (name, side, limit) => ({
  name: `time for each request to a busy server where 1% fail, ${name}`,
  unit: 'µs',
  ours: () => inChild('traffic.js', [side]),
  peer: () => inChild('traffic.js', ['sentry']),
  peerName: 'plain Sentry',
  limit,
});

export default [
  {
    name: 'an await in the second after a report',
    unit: 'ns',
    ours: () => inChild('after-report.js', ['after']),
    peer: () => inChild('after-report.js', ['before']),
    peerName: 'before it',
    limit: 1.05,
  },
  {
    name: 'an await in a server with request scopes',
    unit: 'ns',
    ours: () => inChild('after-report.js', ['scoped']),
    peer: () => inChild('after-report.js', ['before']),
    peerName: 'without them',
  },
  server('by default', 'causeline', 1),
  server('with the rate limit off', 'unlimited'),
];
