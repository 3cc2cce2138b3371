// What a healthy server pays for making each request a scope.

import { NODES } from '../../integration-tests/support/nodes.js';
import { inChild } from '../child.js';

const ROWS = [
  // A server that serves 0.97 times the requests spends this much on each.
  ['with the Sentry adapter', 'sentry adapter', 'sentry', 'plain Sentry', 1.031],
  ['with no SDK', 'scoped', 'none', 'no reporter'],
  ['with no SDK and requestScopes off', 'unscoped', 'none', 'no reporter'],
];

export default NODES.flatMap(({ name: node, path }) =>
  ROWS.map(([name, ours, peer, peerName, limit]) => ({
    name: `CPU for each request to a healthy server on ${node}, ${name}`,
    unit: 'µs',
    ours: () => inChild('healthy-traffic.js', [ours, path]),
    peer: () => inChild('healthy-traffic.js', [peer, path]),
    peerName,
    limit,
  })),
);
