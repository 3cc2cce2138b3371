import { formatError, isTraceable, readChain, rootCause } from '@causeline/core';
import { start } from '@causeline/core/for-hosts';
import { memoryAdapter } from '@causeline/testing';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { type Locator, createLocator, token } from '../src/index.js';
import fc from 'fast-check';

class Database {}
class Checkout {
  constructor(readonly database: Database) {}
}
const [A, B, C] = [token<unknown>('A'), token<unknown>('B'), token<unknown>('C')];

const errorOf = async (work: () => unknown) =>
  (async () => work())().then(
    () => expect.unreachable('It did not fail.'),
    (error: Error) => error,
  );
const messagesOf = async (work: () => unknown) =>
  readChain(await errorOf(work)).map(({ message }) => message);
const throwing = (error: unknown) => () => {
  throw error;
};

afterEach(() => void vi.useRealTimers());

describe('lifetimes', () => {
  test('a singleton is given as it is, even if that is undefined', () => {
    const { registerSingleton, get, has } = createLocator();
    registerSingleton(A, undefined);
    expect([get(A), has(A), has(B), has(token('A'))]).toEqual([undefined, true, false, false]);
  });

  test('a lazy singleton is made once, when first asked for, and a factory each time', () => {
    const locator = createLocator();
    const open = vi.fn(() => new Database());
    locator.registerFactory(Checkout, ({ get }) => new Checkout(get(Database)));
    locator.registerLazySingleton(Database, open);
    expect(open).not.toHaveBeenCalled();

    const [first, second] = [locator.get(Checkout), locator.get(Checkout)];
    expect(first).not.toBe(second);
    expect(first.database).toBe(second.database);
    expect(open).toHaveBeenCalledOnce();
  });

  test('names tell apart services under one key', () => {
    const locator = createLocator();
    locator.registerSingleton(A, 'main');
    locator.registerLazySingleton(A, ({ get }) => `copy of ${get(A)}`, { name: 'replica' });
    expect([locator.get(A), locator.get(A, 'replica')]).toEqual(['main', 'copy of main']);
  });
});

describe('errors', () => {
  test('a factory that throws gives a Traceable with the path and the whole cause', async () => {
    const cause = new Error('no connection', { cause: 'ECONNREFUSED' });
    const locator = createLocator();
    locator.registerFactory(Checkout, () => new Checkout(locator.get(Database)));
    locator.registerLazySingleton(Database, throwing(cause));

    const error = await errorOf(() => locator.get(Checkout));
    expect(isTraceable(error) && error.causeError).toBe(cause);
    expect(error.name).toBe('LocatorError');
    expect(error.message).toBe('Could not create Checkout -> Database');
    expect(rootCause(error)).toBe('ECONNREFUSED');
  });

  test('a singleton that failed is tried again', () => {
    const locator = createLocator();
    locator.registerLazySingleton(A, vi.fn(() => 1).mockImplementationOnce(throwing('busy')));
    expect(() => locator.get(A)).toThrow('Could not create A');
    expect(locator.get(A)).toBe(1);
  });

  test('a cycle is spelled out', () => {
    const locator = createLocator();
    locator.registerFactory(C, ({ get }) => get(A));
    locator.registerLazySingleton(A, ({ get }) => get(B));
    locator.registerFactory(B, ({ get }) => get(A));
    expect(() => locator.get(C)).toThrow('Could not create C -> A -> B -> A: A depends on itself.');
  });

  test('a missing registration names who needed it, and what there is instead', () => {
    const locator = createLocator();
    locator.registerFactory(A, ({ get }) => get(Database));
    locator.registerSingleton(Database, new Database(), { name: 'replica' });
    expect(() => locator.get(B)).toThrow('B is not registered. Register it first.');
    expect(() => locator.get(A)).toThrow(
      'Could not create A -> Database: Database is not registered. Register it first, or ask for Database (replica).',
    );
  });

  test('a double registration is refused, and the first stays', () => {
    const locator = createLocator();
    locator.registerSingleton(A, 1);
    expect(() => locator.registerFactory(A, () => 2)).toThrow('A is already registered.');
    expect(locator.get(A)).toBe(1);
  });

  test.each<[(locator: Locator) => unknown, string]>([
    [(l) => l.get(undefined as never), 'a circular import'],
    [(l) => l.registerSingleton('A' as never, 1), 'a key must be a class or a token'],
    [(l) => l.get(A, { name: 'x' } as never), 'the name must be a string'],
    [(l) => l.registerLazySingleton(A, 1 as never), 'pass a function that creates A'],
    [(l) => l.registerFactory(A, () => 1, { dispose() {} } as never), 'no option "dispose"'],
    [(l) => l.allReady({ timeout: -1 }), '"timeout" must be a whole number'],
    [() => token(''), 'give it a name'],
  ])('wrong use %# says what to do', async (use, advice) => {
    expect((await errorOf(() => use(createLocator()))).message).toContain(advice);
  });
});

describe('async singletons', () => {
  test('start once, in the order that they need, and are then there for get', async () => {
    const locator = createLocator();
    const open = vi.fn(async () => 'b');
    locator.registerAsyncSingleton(A, async ({ getAsync }) => `a of ${await getAsync(B)}`);
    locator.registerAsyncSingleton(B, open);
    expect(() => locator.get(A)).toThrow('A is async and not ready. Await allReady()');

    await Promise.all([locator.allReady(), locator.getAsync(B)]);
    await locator.allReady();
    expect(locator.get(A)).toBe('a of b');
    expect(open).toHaveBeenCalledOnce();
  });

  test('one cause is told of once, by its whole path, and the next call tries again', async () => {
    const locator = createLocator();
    locator.registerAsyncSingleton(
      B,
      vi.fn(async () => 1).mockRejectedValueOnce(new Error('down')),
    );
    locator.registerAsyncSingleton(A, ({ getAsync }) => getAsync(B));
    expect(await messagesOf(locator.allReady)).toEqual(['Could not create A -> B', 'down']);
    await locator.allReady();
    expect(locator.get(A)).toBe(1);
  });

  test.each(['given', 'own'])(
    'one allReady tries a factory once, through the %s getAsync',
    async (way) => {
      const locator = createLocator();
      const create = vi.fn(async () => 'a').mockRejectedValueOnce(new Error('refused'));
      locator.registerAsyncSingleton(A, create);
      locator.registerAsyncSingleton(B, async (given) => {
        await new Promise((resolve) => setImmediate(resolve));
        return (way === 'own' ? locator : given).getAsync(A);
      });
      expect(await messagesOf(locator.allReady)).toEqual(['Could not create B -> A', 'refused']);
      expect(create).toHaveBeenCalledOnce();
      expect(await locator.getAsync(B)).toBe('a');
    },
  );

  test('every failure is kept', async () => {
    const locator = createLocator();
    locator.registerAsyncSingleton(A, throwing('one'));
    locator.registerAsyncSingleton(B, () => Promise.reject('two'));
    expect(await messagesOf(locator.allReady)).toEqual([
      'Could not start 2 services',
      expect.any(String),
      'Could not create A',
      'one',
      'Could not create B',
      'two',
    ]);
  });

  test('a cycle across awaits fails instead of hanging', async () => {
    const locator = createLocator();
    locator.registerAsyncSingleton(A, ({ getAsync }) => Promise.resolve().then(() => getAsync(B)));
    locator.registerAsyncSingleton(B, ({ getAsync }) => Promise.resolve().then(() => getAsync(A)));
    await expect(locator.allReady()).rejects.toThrow(
      'A -> B -> A: A depends on itself, through B.',
    );
  });

  test('a failure that comes after the timeout is reported', async () => {
    const adapter = memoryAdapter();
    onTestFinished(async () => void (await reporter.close()));
    const reporter = start({ adapters: [adapter] }, { install: () => () => {} });
    const locator = createLocator();
    let giveUp = (_: string) => {};
    locator.registerAsyncSingleton(A, () => new Promise((_, reject) => (giveUp = reject)));
    await expect(locator.allReady({ timeout: 0 })).rejects.toThrow('Still starting');
    giveUp('ETIMEDOUT');
    const [{ links }] = await adapter.waitFor();
    expect(links.map(({ message }) => message)).toEqual(['Could not create A', 'ETIMEDOUT']);
  });

  test('a timeout names what is still starting, and keeps what has failed', async () => {
    vi.useFakeTimers();
    const locator = createLocator();
    locator.registerAsyncSingleton(A, () => new Promise(() => {}));
    locator.registerAsyncSingleton(B, () => Promise.reject('down'));
    locator.registerAsyncSingleton(C, async () => 1);
    const failing = errorOf(() => locator.allReady({ timeout: 50 }));
    await vi.advanceTimersByTimeAsync(50);
    expect((await failing).message).toBe('Still starting after 50 ms: A');
    expect(rootCause(await failing)).toBe('down');
  });

  test('no timer is left once all are ready', async () => {
    vi.useFakeTimers();
    await createLocator().allReady({ timeout: 50 });
    expect(vi.getTimerCount()).toBe(0);
  });

  test('one that is ready only after a reset is disposed, and not kept', async () => {
    const locator = createLocator();
    const dispose = vi.fn();
    let finish = (_: string) => {};
    locator.registerAsyncSingleton(A, () => new Promise((resolve) => (finish = resolve)), {
      dispose,
    });
    const late = locator.getAsync(A);
    await locator.reset();
    finish('late');
    await expect(late).rejects.toThrow('A was still starting when');
    await locator.dispose();
    expect(dispose.mock.calls).toEqual([['late']]);
  });
});

describe('scopes', () => {
  test("a factory sees the asking scope's services, and a singleton only its own scope's", () => {
    const app = createLocator();
    app.registerSingleton(A, 'app');
    app.registerFactory(B, ({ get }) => get(A));
    app.registerLazySingleton(C, ({ get }) => get(B));
    const request = app.createScope();
    request.registerSingleton(A, 'request');
    expect([A, B, C].map((key) => request.get(key))).toEqual(['request', 'request', 'app']);
    expect(app.get(A)).toBe('app');
  });

  test('inner scopes go first, then the services, newest first and one at a time', async () => {
    const log: unknown[] = [];
    const dispose = async (name: unknown) => {
      log.push(`${name}…`);
      await Promise.resolve();
      log.push(name);
    };
    const app = createLocator();
    app.registerSingleton(A, 'app', { dispose });
    app.registerLazySingleton(B, () => 'never made', { dispose });
    const [first, second] = [app.createScope(), app.createScope()];
    first.registerSingleton(A, 'first', { dispose });
    second.registerSingleton(A, 'second', { dispose });

    await Promise.all([second.dispose(), app.dispose(), app.dispose()]);
    expect(log).toEqual(['second…', 'second', 'first…', 'first', 'app…', 'app']);
    expect(() => first.get(A)).toThrow('A was asked of a locator that has been disposed.');
    expect(() => app.registerSingleton(C, 1)).toThrow('has been disposed');
  });

  test.each(['inner', 'older'])('a service may dispose an %s scope', async (which) => {
    const locator = createLocator();
    const log: string[] = [];
    const scope = locator.createScope();
    scope.registerSingleton(A, 'a', { dispose: async () => log.push('scope') });
    const owner = which === 'inner' ? locator : locator.createScope();
    owner.registerSingleton(B, 'b', {
      dispose: () => scope.dispose().then(() => log.push('owner')),
    });
    await locator.dispose();
    expect(log).toEqual(['scope', 'owner']);
  });

  test.each(['override', 'registerSingleton'] as const)(
    'allReady does not start what a scope has hidden with %s',
    async (hide) => {
      const locator = createLocator();
      const create = vi.fn(async () => 'real');
      locator.registerAsyncSingleton(A, create);
      locator.registerAsyncSingleton(A, async () => 'other', { name: 'other' });
      const scope = locator.createScope();
      scope[hide](A, 'fake');
      await scope.allReady();
      expect([scope.get(A), scope.get(A, 'other'), create.mock.calls]).toEqual([
        'fake',
        'other',
        [],
      ]);
    },
  );

  test('a disposal that fails does not stop the others', async () => {
    const locator = createLocator();
    const dispose = vi.fn();
    locator.registerSingleton(A, 1, { dispose });
    locator.registerSingleton(B, 2, { dispose: throwing('stuck') });
    expect(await messagesOf(locator.dispose)).toEqual(['Could not dispose B', 'stuck']);
    expect(dispose).toHaveBeenCalledOnce();
  });
});

describe('in tests', () => {
  test('an override hides a registration, earlier or later, until it is taken out', async () => {
    const locator = createLocator();
    const restoreFirst = locator.override(A, 'first');
    locator.registerAsyncSingleton(A, throwing('the real one was started'));
    const restoreSecond = locator.override(A, 'second');
    await locator.allReady();

    restoreFirst();
    restoreFirst();
    expect(locator.get(A)).toBe('second');
    restoreSecond();
    expect(() => locator.get(A)).toThrow('not ready');
  });

  test('a reset makes room at once, and disposes only what was there', async () => {
    const locator = createLocator();
    const dispose = vi.fn();
    locator.registerSingleton(A, 'old', { dispose });
    locator.override(B, 1);
    const resetting = locator.reset();
    locator.registerSingleton(A, 'new', { dispose });
    await resetting;
    expect([locator.get(A), locator.has(B), dispose.mock.calls]).toEqual(['new', false, [['old']]]);
  });
});

test('any graph of async singletons starts and is disposed in order, or else names a real cycle', async () => {
  const graphs = fc.array(fc.uniqueArray(fc.nat(5), { maxLength: 2 }), {
    minLength: 1,
    maxLength: 6,
  });
  await fc.assert(
    fc.asyncProperty(graphs, fc.boolean(), async (drawn, isAcyclic) => {
      const graph = drawn.map((needs, id) =>
        needs.filter((n) => n < drawn.length && (!isAcyclic || n > id)),
      );
      const keys = graph.map((_, id) => token<number>(String(id)));
      const locator = createLocator();
      const disposed: number[] = [];
      graph.forEach((needs, id) =>
        locator.registerAsyncSingleton(
          keys[id]!,
          async ({ getAsync }) => {
            for (const need of needs) await getAsync(keys[need]!);
            return id;
          },
          { dispose: (value) => disposed.push(value) },
        ),
      );
      const error = await locator.allReady().catch((thrown: unknown) => thrown);
      await locator.dispose();

      const told = /(\d) depends on itself(?:, through ([^.]+))?/.exec(
        error ? formatError(error) : '',
      );
      const loop = told ? [told[1], ...(told[2]?.split(' -> ') ?? []), told[1]].map(Number) : [];
      expect(loop.slice(1).every((to, at) => graph[loop[at]!]!.includes(to))).toBe(true);
      expect(told !== null).toBe(disposed.length < graph.length);
      for (const [at, id] of disposed.entries()) {
        expect(disposed.slice(at + 1)).toEqual(expect.arrayContaining(graph[id]!));
      }
    }),
  );
});

describe.each(['dispose', 'reset'] as const)('during %s', (end) => {
  test('a service resolves until its own disposal, also from an inner scope', async () => {
    const locator = createLocator();
    const log: unknown[] = [];
    const scope = locator.createScope();
    locator.registerSingleton(A, 'database', { dispose: (name) => log.push(`${name} closed`) });
    locator.registerSingleton(B, 'cache', { dispose: () => log.push(locator.get(A)) });
    scope.registerSingleton(C, 'request', { dispose: () => log.push(scope.get(B)) });
    await locator[end]();
    expect([log, locator.has(A), scope.has(A)]).toEqual([
      ['cache', 'database', 'database closed'],
      false,
      false,
    ]);
  });

  test('a service that is gone says so', async () => {
    const locator = createLocator();
    locator.registerSingleton(A, 1, { dispose: () => locator.get(B) });
    locator.registerSingleton(B, 2);
    expect((await messagesOf(locator[end]))[1]).toMatch('B has been disposed already.');
  });

  test('what a disposer makes is disposed too', async () => {
    const locator = createLocator();
    const dispose = vi.fn();
    locator.registerLazySingleton(A, () => 'lazy', { dispose });
    locator.registerAsyncSingleton(B, async () => 'async', { dispose });
    locator.registerSingleton(C, 1, { dispose: () => locator.get(A) && locator.getAsync(B) });
    await locator[end]();
    expect(dispose.mock.calls).toEqual([['async'], ['lazy']]);
  });
});

test('a reset hides its services before it returns', async () => {
  const locator = createLocator();
  locator.registerSingleton(A, 1);
  const resetting = locator.reset();
  expect(locator.has(A)).toBe(false);
  await resetting;
});

describe('getAsync of a sync service that needs async ones', () => {
  function setUp(open: Parameters<Locator['registerAsyncSingleton']>[1]) {
    const locator = createLocator();
    locator.registerAsyncSingleton(Database, open as never);
    locator.registerAsyncSingleton(C, async () => 'c');
    locator.registerFactory(B, ({ get }) => get(Database));
    locator.registerLazySingleton(A, ({ get }) => [get(B), get(C)]);
    return locator;
  }

  test('starts them, and makes the singleton once', async () => {
    const { getAsync } = setUp(async () => 'database');
    const [first, second] = await Promise.all([getAsync(A), getAsync(A)]);
    expect(first).toEqual(['database', 'c']);
    expect(second).toBe(first);
  });

  test('names the whole way to one that fails', async () => {
    const { getAsync } = setUp(throwing('down'));
    expect(await messagesOf(() => getAsync(A))).toEqual([
      'Could not create A -> B -> Database',
      'down',
    ]);
  });

  test('finds a cycle', async () => {
    const { getAsync } = setUp((given) => Promise.resolve().then(() => given.getAsync(A)));
    await expect(getAsync(A)).rejects.toThrow('Database depends on itself');
  });
});
