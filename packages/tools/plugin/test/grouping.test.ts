import { capture, readChain } from '@causeline/core';
import { expect, test } from 'vitest';
import { occurrences, startReporter } from '../../../core/test/rig.js';
import { load, placesIn } from './rig.js';

/** As a driver's error: the same text and stack, whoever asked. */
const refused = () =>
  Object.assign(new Error('Closed'), {
    stack: 'Error: Closed\n    at onClose (/node_modules/db/a.js:1:1)',
  });

const CALLERS = ['a', 'b', 'c', 'd', 'e', 'f'];
const groupsOf = (reports) => new Set(reports.map(({ group }) => group)).size;

/** Six functions, each on its own line, that await a promise. */
const callers = () =>
  load(`${CALLERS.map((name) => `async function ${name}(p) { await p; }`).join('\n')}
    return [${CALLERS.join()}];`);

test('two failures that differ only in who was waiting, behind one helper, both arrive', async () => {
  const { reports } = startReporter();
  const { listProducts, chargeCard } = load(
    `async function query() { await Promise.reject(refused()); }
    async function listProducts() { await query(); }
    async function chargeCard() { await query(); }
    return { listProducts, chargeCard };`,
    { refused },
  );

  for (let count = 0; count < 20; count++) await listProducts().catch(capture);
  await chargeCard().catch(capture);

  expect(reports.map(({ links }) => placesIn(links[0]).join(' '))).toEqual([
    ...Array(5).fill('query:1 listProducts:2'),
    'query:1 chargeCard:3',
  ]);
  expect(groupsOf(reports)).toBe(2);
});

test('two failures that differ only in what was being handled both arrive', () => {
  const { reports } = startReporter();
  const save = load(
    "return (cause) => { try { throw cause; } catch { throw new Error('Failed'); } }",
  );

  for (const cause of [...Array(20).fill('disk full'), 'no permission']) {
    try {
      save({ message: cause });
    } catch (error) {
      capture(error);
    }
  }

  expect(reports.at(-1).links[1].message).toBe('no permission');
});

test('errors that each reach many callers at once do not split by the mix of callers', async () => {
  const { reports } = startReporter({ rateLimit: false });
  const all = callers();
  // Before its first wait, a test has other callers than after it.
  await new Promise(process.nextTick);

  for (let mix = 1; mix < 32; mix++) {
    const closed = Promise.reject(refused());
    const waiting = [all[0], ...all.slice(1).filter((_caller, index) => mix & (1 << index))];
    await Promise.all(waiting.map((caller) => caller(closed))).catch(capture);
  }

  expect([occurrences(reports), groupsOf(reports)]).toEqual([31, 1]);
  expect(placesIn(reports[0].links[0])).toEqual(['a:1']);
});

test('a cached rejection shows each later caller its own way, in one group a caller', async () => {
  const { reports } = startReporter({ rateLimit: false });
  const cached = Promise.reject(refused());
  const wrap = (cause) => capture({ message: 'Failed', cause });
  const all = callers();

  for (let count = 0; count < 60; count++) await all[(count * count) % 6](cached).catch(wrap);

  expect(reports.slice(0, 3).map(({ links }) => placesIn(links[1]))).toEqual([
    ['a:1'],
    ['b:2'],
    ['e:5'],
  ]);
  expect(groupsOf(reports)).toBe(4);
});

test('an error that is reported and rethrown keeps its way', async () => {
  startReporter();
  const pay = load(
    `async function query() { try { await Promise.reject(refused()); } catch (e) { capture(e); throw e; } }
    return async function pay() { await query(); };`,
    { refused, capture },
  );

  expect(placesIn(readChain(await pay().catch((error) => error))[0])).toEqual(['query:1', 'pay:2']);
});

test('equal texts that are rejected one after the other each have their own way', async () => {
  const { reports } = startReporter();

  for (const caller of callers().slice(0, 2))
    await caller(Promise.reject('timeout')).catch(capture);
  await null;
  capture('timeout');

  expect(reports.map(({ links }) => placesIn(links[0]))).toEqual([['a:1'], ['b:2'], []]);
});

test.each([
  ['at once', (calls) => Promise.allSettled(calls.map((call) => call())), 1],
  [
    'in turn',
    async (calls) => {
      for (const call of calls) await call().catch(() => {});
    },
    32,
  ],
])('the record of an error that 10,000 callers meet %s is bounded', async (_name, run, hops) => {
  const error = refused();
  const cached = Promise.reject(error);
  const [first, ...others] = callers();

  await run(
    Array.from({ length: 10_000 }, (_item, n) => () => (n ? others[n % 5] : first)(cached)),
  );

  expect(globalThis.__causeline.read(error).hops).toHaveLength(hops);
});
