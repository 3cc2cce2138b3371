// What a healthy process pays for the watchdog. CPU time is the whole process's, so it includes the thread.

import { NODES } from '../../integration-tests/support/nodes.js';
import { inChild } from '../child.js';

const MAX_RATIO = 1.03;
const MAX_MB = 12;
const ROUNDS = Number(process.env.RUNS ?? 7);

const on = (isOn) => ({ CAUSELINE_WATCHDOG: isOn ? '1' : '' });
const median = (values) => values.sort((a, b) => a - b)[Math.floor(values.length / 2)];

export default NODES.flatMap(({ name: node, path }) => {
  const watched = (what, isOn) => inChild('watched.js', [what], [], on(isOn), path);
  const compared = (name, unit, run) => ({
    name: `${name} on ${node}`,
    unit,
    ours: () => run(true),
    peer: () => run(false),
    peerName: 'no watchdog',
    limit: MAX_RATIO,
  });
  return [
    compared('CPU for each request to a healthy server', 'µs', (isOn) =>
      inChild('healthy-traffic.js', ['scoped', path], [], on(isOn)),
    ),
    compared('CPU for each await in a loop', 'ns', (isOn) => watched('awaits', isOn)),
    {
      name: `resident memory on ${node}`,
      measure() {
        const added = () => watched('memory', true) - watched('memory', false);
        const mb = median(Array.from({ length: ROUNDS }, added));
        return [`${mb.toFixed(1)} MB more, ${mb <= MAX_MB ? 'within' : 'MISSES'} ${MAX_MB} MB`];
      },
    },
  ];
});
