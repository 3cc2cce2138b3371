import { ValueNotifier } from 'causeline/listenable';
import { atom, computed } from 'nanostores';

const CALLS = 2_000_000;
const BATCH = 500;

/** One side of a row. `write` makes a batch of writes, each of which must reach every listener. */
function side(listenable, listeners, write) {
  let heard = 0;
  for (let count = 0; count < listeners; count++) listenable.listen(() => void heard++);
  const writes = Math.ceil(CALLS / Math.max(listeners, 4) / BATCH) * BATCH;
  return () => {
    heard = 0;
    const before = process.cpuUsage();
    for (let done = 0; done < writes; done += BATCH) write();
    const { user, system } = process.cpuUsage(before);
    if (heard !== writes * listeners) throw new Error(`${heard} calls came of ${writes} writes.`);
    return ((user + system) * 1000) / writes;
  };
}

function row(name, listeners, deriveOurs = (same) => same, derivePeer = (same) => same) {
  const [notifier, store] = [new ValueNotifier(0), atom(0)];
  return {
    name: `${name}, CPU time`,
    unit: 'ns',
    ours: side(deriveOurs(notifier), listeners, () => {
      for (let n = 1; n <= BATCH; n++) notifier.value = n;
    }),
    peer: side(derivePeer(store), listeners, () => {
      for (let n = 1; n <= BATCH; n++) store.set(n);
    }),
    peerName: 'nanostores',
    limit: 1.5,
  };
}

const double = (n) => n * 2;

export default [
  row('a write that notifies 1 listener', 1),
  row('a write that notifies 10 listeners', 10),
  row('a write that notifies 100 listeners', 100),
  row(
    'a write that notifies through a derived value',
    1,
    (notifier) => notifier.select(double),
    (store) => computed(store, double),
  ),
];
