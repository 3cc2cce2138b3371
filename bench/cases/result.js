import { formatError } from 'causeline';
import { AsyncResult, attempt, fail, ok } from 'causeline/result';
import { fromPromise, okAsync, ok as peerOk } from 'neverthrow';

const BATCH = 500;

/** Keeps each outcome alive, so that the engine cannot drop the work. */
const kept = Array.from({ length: 64 });

/** CPU time for one call, in nanoseconds. Time spent waiting for a core does not count. */
async function cpuTime(calls, loop) {
  const before = process.cpuUsage();
  // Short batches let the engine compile the loop whole. One long loop is compiled by chance.
  for (let done = 0; done < calls; done += BATCH) await loop(BATCH);
  const { user, system } = process.cpuUsage(before);
  return ((user + system) * 1000) / calls;
}

// Each side has a loop of its own, so that neither is compiled for the shapes of the other.
const row = (name, calls, ours, peer, limit) => ({
  name,
  unit: 'ns',
  ours: () => cpuTime(calls, ours),
  peer: peer && (() => cpuTime(calls, peer)),
  peerName: 'neverthrow',
  limit,
});

const increment = (n) => n + 1;
const double = (n) => n * 2;
const ourPipeline = (n) => ok(n).map(increment).flatMap(ok).mapError(String).map(double);
const peerPipeline = (n) => peerOk(n).map(increment).andThen(peerOk).mapErr(String).map(double);
const threeLayers = (id) => fail('NOT_FOUND').push('NOT_LOADED').attach({ id }).push('FAILED');

export default [
  row(
    'success pipeline: ok, map, flatMap, mapError, map',
    2e6,
    (calls) => {
      for (let n = 0; n < calls; n++) kept[n & 63] = ourPipeline(n);
    },
    (calls) => {
      for (let n = 0; n < calls; n++) kept[n & 63] = peerPipeline(n);
    },
    1.2,
  ),
  row(
    'async success pipeline: map, flatMap, map',
    5e4,
    async (calls) => {
      for (let n = 0; n < calls; n++) {
        kept[n & 63] = await AsyncResult.from(ok(n)).map(increment).flatMap(ok).map(double);
      }
    },
    async (calls) => {
      for (let n = 0; n < calls; n++) {
        kept[n & 63] = await okAsync(n).map(increment).andThen(peerOk).map(double);
      }
    },
    1.2,
  ),
  row(
    'async success through attempt and mapError, which each note their place',
    1e4,
    async (calls) => {
      for (let n = 0; n < calls; n++) {
        kept[n & 63] = await attempt(Promise.resolve(n)).mapError(String);
      }
    },
    async (calls) => {
      for (let n = 0; n < calls; n++) {
        kept[n & 63] = await fromPromise(Promise.resolve(n), String).mapErr(String);
      }
    },
  ),
  row('a failure of one layer, with its stack', 2e4, (calls) => {
    for (let n = 0; n < calls; n++) kept[n & 63] = fail('NOT_FOUND');
  }),
  row('a failure of three layers', 1e4, (calls) => {
    for (let n = 0; n < calls; n++) kept[n & 63] = threeLayers(n);
  }),
  row('a failure of three layers, made and formatted', 500, (calls) => {
    for (let n = 0; n < calls; n++) kept[n & 63] = formatError(threeLayers(n));
  }),
];
