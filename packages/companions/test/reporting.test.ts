import { command, configureCommands } from '@causeline/command';
import { TraceableError, capture, formatError, rootCause } from '@causeline/core';
import { createFailures } from '@causeline/failures';
import { ValueNotifier } from '@causeline/listenable';
import { createLocator, token } from '@causeline/locator';
import { AsyncResult, attempt, fail } from '@causeline/result';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { messagesOf, settled } from '../command/test/fixture.js';
import { startReporter } from '../failures/test/reporter.js';

afterEach(() => configureCommands({}));

class Offline extends Error {}
const offline = (): never => {
  throw new Offline('offline');
};
const load = () => attempt(offline).push('NOT_LOADED');
const [A, B, C] = [token('A'), token('B'), token('C')];

describe("a command's outcome", () => {
  test.each([
    ['capture', capture],
    ['failures.handle', createFailures().handle],
  ])('keeps every layer for %s', async (_, handle) => {
    const reports = startReporter();
    const action = command(load, { name: 'load' });
    action.errors.listen((failure) => handle(failure));
    action.run();
    expect(messagesOf(await reports())).toEqual([['NOT_LOADED', 'offline']]);
  });

  test('shows filters the whole result', () => {
    const roots: unknown[] = [];
    command(load, {
      name: 'load',
      retry: { attempts: 2, when: (_, __, result) => !roots.push(rootCause(result)) },
      errorFilter: (failure) => (roots.push(rootCause(failure)), 'neither'),
    }).run();
    expect(roots).toEqual([expect.any(Offline), expect.any(Offline)]);
  });

  test.each<[string, () => unknown, string]>([
    ['an error', offline, 'offline'],
    ['a failed result', load, 'NOT_LOADED'],
    ['nothing', () => Promise.reject(), 'Command "logIn" failed'],
    ['a record', () => Promise.reject({ status: 401 }), 'Command "logIn" failed'],
    ['a success', () => 1, 'Command "logIn" has no error: its status is success'],
  ])('of %s never gives away the arguments', async (_, work, title) => {
    const reports = startReporter();
    const logIn = command((_, _password: string) => work(), {
      name: 'logIn',
      errorFilter: () => 'neither',
    });
    const outcome = await logIn.runAsync('hunter2');
    for (const value of [
      outcome,
      new Error('', { cause: outcome }),
      fail(outcome).push(1),
      fail(1).attach(outcome),
      new TraceableError('', { data: { history: logIn.history } }),
    ]) {
      capture(value, { data: outcome });
      expect(formatError(value)).not.toContain('hunter2');
    }
    const sent = await reports();
    expect([sent.length, sent[0]!.links[0].message]).toEqual([5, title]);
    expect(JSON.stringify(sent)).not.toContain('hunter2');
  });
});

describe('one failure', () => {
  test.each<[string, () => unknown, 'error' | undefined]>([
    ['an error', offline, 'error'],
    ['the error of a result', () => load().push(new Error('top')), 'error'],
    ['a result', load, undefined],
    ['a string', () => Promise.reject('offline'), undefined],
  ])('that onError hands to failures is one report: %s', async (_, work, part) => {
    const reports = startReporter();
    const [failures, listener] = [createFailures(), vi.fn()];
    failures.onFailure(listener);
    configureCommands({ onError: (failure) => failures.handle(part ? failure[part] : failure) });
    await command(work, { name: 'load' }).runAsync();
    expect(await reports()).toMatchObject([
      { id: listener.mock.calls[0]![1].reportId, tags: { command: 'load' } },
    ]);
  });

  test('that an outer command rethrows is linked to its first report', async () => {
    const reports = startReporter();
    const inner = command(offline, { name: 'inner' });
    const outer = command(() => (inner.run(), Promise.reject(inner.lastFailure?.error)), {
      name: 'outer',
    });
    await outer.runAsync();
    const [first, second] = await reports();
    expect(second!.earlierIds).toEqual([first!.id]);
  });

  test('of a late service is one report, however many depend on it', async () => {
    const reports = startReporter();
    const locator = createLocator();
    let giveUp = (_: unknown) => {};
    locator.registerAsyncSingleton(A, () => new Promise((_, reject) => (giveUp = reject)));
    for (const key of [B, C]) locator.registerAsyncSingleton(key, ({ getAsync }) => getAsync(A));
    await expect(locator.allReady({ timeout: 0 })).rejects.toThrow('Still starting');
    giveUp('ETIMEDOUT');
    await settled();
    expect(messagesOf(await reports())).toEqual([['Could not create A', 'ETIMEDOUT']]);
  });

  test('of a service is linked, when two that depend on it are asked for', async () => {
    const reports = startReporter();
    const locator = createLocator();
    locator.registerAsyncSingleton(A, () => Promise.reject('ETIMEDOUT'));
    for (const key of [B, C]) locator.registerAsyncSingleton(key, ({ getAsync }) => getAsync(A));
    await Promise.all([B, C].map((key) => locator.getAsync(key).catch(capture)));
    const [first, second] = await reports();
    expect(second!.earlierIds).toEqual([first!.id]);
  });

  test('is not taken for the next run that throws the same constant', async () => {
    const reports = startReporter();
    const constant = fail('OFFLINE');
    for (const name of ['load', 'save']) command(() => constant, { name }).run();
    expect((await reports()).map(({ tags }) => tags['command'])).toEqual(['load', 'save']);
  });
});

describe('ignore', () => {
  test.each([
    [Offline],
    ['offline'],
    [/^offline$/],
    [(thrown: unknown) => thrown instanceof Offline],
  ])("%s sees through our wrappers, and not through the app's", async (rule) => {
    const reports = startReporter({ ignore: [rule] });
    const locator = createLocator();
    locator.registerFactory(A, offline);
    command(offline, { name: 'thrown' }).run();
    command(() => attempt(offline).attach({ id: 1 }), { name: 'returned' }).run();
    command(() => locator.get(A), { name: 'located' }).run();
    command(load, { name: 'pushed' }).run();
    expect((await reports()).map(({ tags }) => tags['command'])).toEqual(['pushed']);
  });

  test('sees the value that a result failed with', async () => {
    class Closed {}
    const reports = startReporter({ ignore: [Closed] });
    capture(fail(new Closed()));
    expect(await reports()).toEqual([]);
  });

  test('does not cost a failure its report when its filter throws what is ignored', async () => {
    const reports = startReporter({ ignore: [Offline] });
    command(() => fail('BUG'), { name: 'load', errorFilter: offline }).run();
    expect(messagesOf(await reports())).toEqual([expect.arrayContaining(['BUG'])]);
  });
});

describe.each([
  ['returns', load],
  ['resolves with', () => AsyncResult.from(load())],
])('a failed result is reported when it is what a callback %s', (_, callback) => {
  function notify(listener: () => unknown, onError?: () => unknown): void {
    const count = new ValueNotifier(0, { onError });
    count.listen(listener);
    count.notify();
  }

  test.each<[string, () => unknown]>([
    ['a listener', () => notify(callback)],
    ["a notifier's onError", () => notify(offline, callback)],
    [
      'an onFailure listener',
      () => {
        const failures = createFailures();
        failures.register(Offline, { kind: 'logical' });
        failures.onFailure(callback);
        failures.handle(new Offline());
      },
    ],
    [
      "a command's handler",
      () =>
        command(() => {}, {
          name: 'save',
          restriction: new ValueNotifier(true),
          ifRestricted: callback,
        }).run(),
    ],
    [
      'a disposer',
      () => {
        const locator = createLocator();
        locator.registerSingleton(A, 1, { dispose: callback });
        return locator.dispose().catch(capture);
      },
    ],
  ])('%s', async (_, act) => {
    const reports = startReporter();
    await act();
    await settled();
    expect(messagesOf(await reports()).map(String)).toEqual([
      expect.stringContaining('NOT_LOADED,offline'),
    ]);
  });
});

test("a listener may return the result that it was given, or a command's outcome", async () => {
  const reports = startReporter();
  const results = new ValueNotifier<unknown>(undefined);
  results.listen((result) => result);
  results.listen(command(load, { name: 'load', errorFilter: () => 'neither' }).runAsync);
  results.value = load();
  await settled();
  expect(await reports()).toEqual([]);
});
