// What a healthy server pays for making each request a scope.

import { NODES } from '../../integration-tests/support/nodes.js';
import { inChild } from '../child.js';

const RUNS = 7;

const ROWS = [
  // A server that serves 0.97 times the requests spends this much on each.
  ['with the Sentry adapter', 'sentry adapter', 'sentry', 'plain Sentry', 1.031],
  ['with no SDK', 'scoped', 'none', 'no reporter'],
  ['with no SDK and requestScopes off', 'unscoped', 'none', 'no reporter'],
];

export default NODES.flatMap(({ name: node, path }) =>
  ROWS.map(([name, ours, peer, peerName, limit]) => ({
    name: `CPU for each request to a healthy server on ${node}, ${name}`,
    measure() {
      const runs = Array.from({ length: RUNS }, () =>
        inChild('healthy-pair.js', [path, ours, peer]),
      );
      const [our, their] = runs.sort((a, b) => a[0] / a[1] - b[0] / b[1])[(RUNS - 1) / 2];
      const verdict = limit ? `, ${our / their <= limit ? 'within' : 'MISSES'} ${limit}×` : '';
      const costs = `${our.toFixed(1)} µs against ${their.toFixed(1)} µs`;
      return [`${(our / their).toFixed(3)}× ${peerName} (${costs})${verdict}`];
    },
  })),
);
