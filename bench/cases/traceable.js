import { TraceableError, trace } from 'causeline';

/** Keeps each result alive, so that the engine cannot drop the work. */
const kept = Array.from({ length: 64 });

async function nanosecondsEach(count, run) {
  const before = process.cpuUsage();
  await run(count);
  const { user, system } = process.cpuUsage(before);
  return ((user + system) * 1000) / count;
}

const work = async () => 1;

async function byHand(promise) {
  try {
    return await promise;
  } catch (cause) {
    throw new Error('loading', { cause });
  }
}

export default [
  {
    name: 'new TraceableError with a fresh cause',
    unit: 'ns',
    ours: () =>
      nanosecondsEach(50_000, (count) => {
        for (let call = 0; call < count; call++) {
          kept[call & 63] = new TraceableError('outer', { cause: new Error('inner') });
        }
      }),
    peer: () =>
      nanosecondsEach(50_000, (count) => {
        for (let call = 0; call < count; call++) {
          kept[call & 63] = new Error('outer', { cause: new Error('inner') });
        }
      }),
    peerName: 'new Error',
    limit: 1.25,
  },
  {
    name: 'trace() on a success',
    unit: 'ns',
    ours: () =>
      nanosecondsEach(1_000_000, async (count) => {
        for (let call = 0; call < count; call++) await trace(work(), 'loading');
      }),
    peer: () =>
      nanosecondsEach(1_000_000, async (count) => {
        for (let call = 0; call < count; call++) await byHand(work());
      }),
    peerName: 'an async try/catch',
    limit: 0.8,
  },
];
