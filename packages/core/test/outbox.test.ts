import { describe, expect, test, vi } from 'vitest';
import { capture, flush } from '../src/index.js';
import { CRASH, after, memoryStore, messages, recorder, startReporter } from './rig.js';
import v1 from './fixtures/outbox-v1.json';

const V1_NAME = `v1-${v1.report.timestamp}-c-${v1.report.id}`;
const never = () => new Promise(() => {});
const storedIn = (texts) => messages([...texts.values()].map((text) => JSON.parse(text).report));

function startOn(store, adapter, options) {
  vi.useFakeTimers({ now: v1.report.timestamp });
  return startReporter(
    { adapters: [adapter], rateLimit: false, ...options },
    { openStore: () => store },
  );
}

describe('when a report is stored', () => {
  test('an uncaught one: before the call returns', () => {
    const texts = new Map();
    startOn(memoryStore(texts), recorder(never)).reporter.report(new Error('x'), CRASH, {
      uncaught: true,
    });
    expect(storedIn(texts)).toEqual(['x']);
  });

  test('a handled one: after 250 ms, until it is delivered', async () => {
    const texts = new Map();
    startOn(
      memoryStore(texts),
      recorder(() => new Promise((resolve) => setTimeout(resolve, 300))),
    );
    capture(new Error('x'));
    const sizes = [];
    for (const ms of [249, 1, 50]) sizes.push(await after(ms).then(() => texts.size));
    expect(sizes).toEqual([0, 1, 0]);
  });

  test('a handled one: as soon as a send fails', () => {
    const texts = new Map();
    startOn(
      memoryStore(texts),
      recorder(() => 'retry'),
    );
    capture(new Error('x'));
    expect(storedIn(texts)).toEqual(['x']);
  });

  test('a count that is held back: at exit', () => {
    const texts = new Map();
    const { reporter } = startOn(memoryStore(texts), recorder(never), { rateLimit: { max: 1 } });
    for (let repeat = 0; repeat < 8; repeat++) capture('x');
    reporter.lifecycle.ending();
    expect([...texts.values()].map((text) => JSON.parse(text).report.occurrences)).toEqual([1, 7]);
  });

  test('with outbox: false, never', async () => {
    const texts = new Map();
    const { close } = startOn(
      memoryStore(texts),
      recorder(() => 'retry'),
      { outbox: false },
    );
    capture(new Error('x'), CRASH);
    await after(2000, close());
    expect(texts.size).toBe(0);
  });
});

describe('the next start', () => {
  test('version 1 opens whole, and is written back the same', async () => {
    const texts = new Map([[V1_NAME, JSON.stringify(v1)]]);
    const contexts = [];
    const adapter = recorder((_, context) => (contexts.push(context), 'retry'), {
      restore: (saved) => ({ saved }),
      save: ({ saved }) => saved,
    });
    startOn(memoryStore(texts), adapter);
    expect(adapter.attempts).toEqual([]);
    await after(0);
    expect([adapter.attempts, contexts]).toEqual([[v1.report], [{ saved: v1.saved }]]);
    expect([...texts].map(([name, text]) => [name, JSON.parse(text)])).toEqual([[V1_NAME, v1]]);
  });

  test('a store that answers with promises works, and flush waits for its backlog', async () => {
    const texts = new Map([[V1_NAME, JSON.stringify(v1)]]);
    const store = Object.fromEntries(
      Object.entries(memoryStore(texts)).map(([name, method]) => [
        name,
        async (...args) => method(...args),
      ]),
    );
    const adapter = recorder();
    startOn(store, adapter);
    expect([await flush(), adapter.attempts, texts.size]).toEqual([true, [v1.report], 0]);
  });

  test('a torn report is skipped, and a newer one is left alone however old it is', async () => {
    const others = [
      [`v1-${v1.report.timestamp}-h-${'a'.repeat(32)}`, JSON.stringify(v1).slice(0, 200)],
      [`v1-1-h-${'b'.repeat(32)}`, JSON.stringify({ ...v1, version: 2 })],
      [`v2-1-h-${'c'.repeat(32)}`, '{}'],
    ];
    const texts = new Map([...others, [V1_NAME, JSON.stringify(v1)]]);
    const adapter = recorder();
    const { warnings } = startOn(memoryStore(texts), adapter);
    await flush();
    expect([adapter.attempts, [...texts], warnings]).toEqual([
      [v1.report],
      others,
      [expect.stringContaining('damaged')],
    ]);
  });

  test('what another process owns is taken only once it lets go', async () => {
    const [texts, owners] = [new Map(), new Map()];
    const other = memoryStore(texts, owners);
    other.write(V1_NAME, JSON.stringify(v1));
    const adapter = recorder();
    startOn(memoryStore(texts, owners), adapter);
    await after(60_000);
    expect(adapter.attempts).toEqual([]);
    other.release();
    await after(30_000);
    expect(adapter.attempts).toEqual([v1.report]);
  });

  test('a destination that becomes known later gets its own backlog', async () => {
    const stores = {
      'recorder ': new Map(),
      'recorder dsn': new Map([[V1_NAME, JSON.stringify(v1)]]),
    };
    const settings = {};
    const adapter = recorder(undefined, { destination: () => settings.dsn });
    vi.useFakeTimers({ now: v1.report.timestamp });
    startReporter(
      { adapters: [adapter] },
      { openStore: (destination) => memoryStore(stores[destination]) },
    );
    await after(0);
    settings.dsn = 'dsn';
    await after(30_000);
    expect(adapter.attempts).toEqual([v1.report]);
  });

  test('what the first init could not send, the second does', async () => {
    const [texts, owners] = [new Map(), new Map()];
    startOn(
      memoryStore(texts, owners),
      recorder(() => 'retry'),
    );
    capture(new Error('x'));
    const adapter = recorder();
    startReporter({ adapters: [adapter] }, { openStore: () => memoryStore(texts, owners) });
    await after(30_000);
    expect([messages(adapter.attempts), texts.size]).toEqual([['x'], 0]);
  });
});

describe('caps', () => {
  test.each([{ maxReports: 3 }, { maxBytes: 1100 }])(
    'past %j, the oldest handled reports go first, with a warning',
    async (outbox) => {
      const texts = new Map();
      const { warnings, reporter } = startOn(
        memoryStore(texts),
        recorder(() => 'retry'),
        { outbox },
      );
      for (const [message, options] of [
        ['crash', CRASH],
        ['unhandled', { handled: false }],
        ['old'],
        ['older'],
        ['new'],
      ]) {
        reporter.report(message, options);
        vi.advanceTimersByTime(1);
      }
      reporter.lifecycle.ending();
      expect([storedIn(texts), warnings]).toEqual([
        ['crash', 'unhandled', 'new'],
        [expect.stringContaining('dropped')],
      ]);
    },
  );

  test('a report that is too old is dropped, not sent', async () => {
    const texts = new Map([[V1_NAME, JSON.stringify(v1)]]);
    const adapter = recorder();
    const { warnings } = startOn(memoryStore(texts), adapter, { outbox: { maxAgeMs: 1000 } });
    vi.setSystemTime(v1.report.timestamp + 1001);
    await flush();
    expect([adapter.attempts, texts.size, warnings]).toEqual([
      [],
      0,
      [expect.stringContaining('too old')],
    ]);
  });
});

test.each([
  [
    'throws',
    () => {
      throw new Error('read-only');
    },
  ],
  ['rejects', () => Promise.reject(new Error('read-only'))],
])('a store that %s gives one warning, and memory is used', async (_, fail) => {
  const answers = ['retry', 'retry'];
  const adapter = recorder(() => answers.shift());
  const { warnings } = startOn(
    { list: fail, read: fail, claim: fail, write: fail, remove: fail, release() {} },
    adapter,
  );
  capture(new Error('x'));
  expect(await after(2000, flush())).toBe(true);
  expect([adapter.attempts.length, warnings.sort()]).toEqual([
    3,
    [expect.stringContaining('have not reached'), expect.stringContaining('kept in memory only')],
  ]);
});
