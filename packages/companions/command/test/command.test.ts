import { ValueNotifier } from '@causeline/listenable';
import { attempt, fail, ok } from '@causeline/result';
import { describe, expect, test, vi } from 'vitest';
import { command } from '../src/index.js';
import { heard, manual, messagesOf, raise, recordReports } from './fixture.js';

const quiet = { name: 'save', errorFilter: () => 'neither' as const };

describe('running', () => {
  test('a sync function has finished when run returns', () => {
    const add = command((_, a: number, b: number) => a + b, { name: 'add', initialValue: 0 });
    const [states, busy] = [heard(add.state), heard(add.isRunning)];
    expect([add.state.value, add.value]).toEqual([{ status: 'idle' }, 0]);
    add.run(1, 2);
    expect([add.value, busy]).toEqual([3, [true, false]]);
    expect(states).toEqual([
      { status: 'running', args: [1, 2] },
      { status: 'success', args: [1, 2], value: 3 },
    ]);
  });

  test.each([
    ['resolves', async () => 1, { status: 'success', value: 1 }],
    ['returns ok', () => ok(1), { status: 'success', value: 1 }],
    ['returns an async result', () => attempt(async () => 1), { status: 'success', value: 1 }],
    ['throws', () => raise('no'), { status: 'failure', error: new Error('no') }],
    ['rejects with nothing', () => Promise.reject(), { status: 'failure', error: undefined }],
    ['resolves with a failure', async () => fail('NO'), { status: 'failure', error: 'NO' }],
  ])('runAsync gives the outcome of a function that %s', async (_, work, outcome) => {
    const action = command(work as () => unknown, quiet);
    expect(await action.runAsync()).toEqual({ ...outcome, args: [] });
    expect(action.state.value).toEqual({ ...outcome, args: [] });
  });

  test('there is one run at a time', async () => {
    const { action, calls } = manual();
    const canRun = heard(action.canRun);
    action.run(1);
    expect(await action.runAsync(2)).toEqual({ status: 'skipped', reason: 'running' });
    await calls[0]!.resolve();
    expect([calls.length, canRun]).toEqual([1, [false, true]]);
  });

  test('a listener may start the next run, and the others hear every state in order', () => {
    const count = command((_, n: number) => n, { name: 'count' });
    count.isRunning.listen((isRunning) => !isRunning && count.value === 1 && count.run(2));
    const states = heard(count.state);
    count.run(1);
    expect(states.map(({ status }) => status).join()).toBe('running,success,running,success');
  });

  test('when picks the function for the status, or otherwise', () => {
    const action = command(() => 7, quiet);
    const show = () => action.when({ success: ({ value }) => value, otherwise: () => -1 });
    expect(show()).toBe(-1);
    action.run();
    expect(show()).toBe(7);
    expect(() => action.when({} as never)).toThrow('give a function for "success"');
  });

  test('progress and the status message follow the run in progress only', async () => {
    const { action, calls } = manual();
    const [progress, messages] = [heard(action.progress), heard(action.statusMessage)];
    action.run();
    for (const fraction of [0.5, NaN, -1]) calls[0]!.setProgress(fraction);
    calls[0]!.setStatusMessage('Uploading');
    await calls[0]!.resolve();
    action.run();
    calls[0]!.setProgress(0.9);
    calls[0]!.setStatusMessage('Late');
    expect(progress).toEqual([0.5, 0, 1, 0]);
    expect(messages).toEqual(['Uploading', undefined]);
  });
});

describe('what is remembered', () => {
  const parser = (historyLimit: number) =>
    command((_, json: string) => JSON.parse(json), { ...quiet, initialValue: 0, historyLimit });

  test('the last success and failure outlast a bounded history', () => {
    const parse = parser(2);
    for (const json of ['null', '{', '[', '"']) parse.run(json);
    expect(parse.history.map(({ args }) => args)).toEqual([['['], ['"']]);
    expect([parse.value, parse.lastSuccess?.args, parse.lastFailure?.args]).toEqual([
      null,
      ['null'],
      ['"'],
    ]);
  });

  test('reset forgets it all', () => {
    const parse = parser(5);
    for (const json of ['1', '{']) parse.run(json);
    parse.reset();
    expect(parse).toMatchObject({ value: 0, history: [], lastFailure: undefined });
    expect(parse.state.value).toEqual({ status: 'idle' });
  });

  test('reset cancels a run without a trace', async () => {
    const { action, calls } = manual();
    const outcome = action.runAsync();
    const states = heard(action.state);
    action.reset();
    await calls[0]!.resolve(1);
    expect([(await outcome).status, calls[0]!.signal.aborted]).toEqual(['cancelled', true]);
    expect([states, action.history]).toEqual([[{ status: 'idle' }], []]);
  });
});

describe('a restriction', () => {
  test('stops runs while it is true, and the other action gets their arguments', async () => {
    const [restriction, ifRestricted] = [new ValueNotifier(true), vi.fn()];
    const { action, calls } = manual({ restriction, ifRestricted });
    expect([action.canRun.value, restriction.listenerCount]).toEqual([false, 0]);
    expect(await action.runAsync('a', 1)).toEqual({ status: 'skipped', reason: 'restricted' });
    const canRun = heard(action.canRun);
    restriction.value = false;
    action.run('b');
    expect([ifRestricted.mock.calls, calls.length, canRun]).toEqual([[['a', 1]], 1, [true, false]]);
  });

  test('that throws is reported, and stops the run', async () => {
    const reports = recordReports();
    const { action, calls } = manual({ restriction: new ValueNotifier(0).map(() => raise('no')) });
    action.run();
    expect(calls).toEqual([]);
    expect(messagesOf(await reports())).toEqual([
      ['The restriction of command "save" failed', 'no'],
    ]);
  });
});

describe('runOn', () => {
  test('runs with each value, and the latest waits for the run in progress', async () => {
    const query = new ValueNotifier('');
    const { action, calls } = manual();
    action.runOn(query);
    for (const text of ['a', 'ab', 'abc']) query.value = text;
    await calls[0]!.resolve();
    await calls[1]!.resolve();
    expect(calls.map(({ args }) => args)).toEqual([['a'], ['abc']]);
  });

  test('keeps the latest value of each trigger, and runs them in the order they fired', async () => {
    const [a, b, gone] = [new ValueNotifier(''), new ValueNotifier(''), new ValueNotifier('')];
    const { action, calls } = manual();
    const subscription = action.runOn(gone);
    action.runOn(a);
    action.runOn(b);
    a.value = 'a1';
    gone.value = 'gone';
    a.value = 'a2';
    b.value = 'b1';
    a.value = 'a3';
    subscription.cancel();
    for (const call of calls) await call.resolve();
    expect(calls.map(({ args }) => args)).toEqual([['a1'], ['b1'], ['a3']]);
  });

  test.each(['cancel', 'dispose'])('lets go of a trigger and its value on %s', async (way) => {
    const query = new ValueNotifier('');
    const { action, calls } = manual();
    const subscription = action.runOn(query);
    for (const text of ['a', 'ab']) query.value = text;
    (way === 'cancel' ? subscription.cancel : action.dispose)();
    await calls[0]!.resolve();
    expect([calls.length, query.listenerCount]).toEqual([1, 0]);
  });

  test('feeds one command with each success of another, and nothing else', () => {
    const parse = command((_, json: string): unknown => JSON.parse(json), quiet);
    const fed: unknown[] = [];
    command((_, value: unknown) => fed.push(value), quiet).runOn(parse);
    for (const json of ['1', '{', '1']) parse.run(json);
    parse.dispose();
    expect(fed).toEqual([1, 1]);
  });
});

test('dispose cancels, drops listeners and skips later runs', async () => {
  const { action } = manual();
  const states = heard(action.state);
  action.run();
  action.dispose();
  expect(await action.runAsync()).toEqual({ status: 'skipped', reason: 'disposed' });
  expect(states.map(({ status }) => status)).toEqual(['running', 'cancelled']);
  expect([action.canRun.value, action.state.listenerCount]).toEqual([false, 0]);
});

test.each([
  [undefined, 'pass a function and a name'],
  [{ name: 'a', timeout: 0 }, '"timeout" must be milliseconds from 1'],
  [{ name: 'a', retry: 3 }, '"retry" must be an object such as { attempts: 3 }'],
  [{ name: 'a', retry: { attempts: 2, wait: 1 } }, 'there is no option "retry.wait"'],
  [{ name: 'a', restriction: true }, '"restriction" must be a listenable'],
])('the options %j are refused', (options, message) => {
  expect(() => command(() => {}, options as never)).toThrow(message);
});

describe('dispose lets the listeners hear the last state', () => {
  test('after a rollback that takes time', async () => {
    const { action, calls } = manual();
    const busy = heard(action.isRunning);
    const outcome = action.runAsync();
    calls[0]!.onUndo(async () => {});
    action.dispose();
    await outcome;
    expect([busy, action.state.listenerCount]).toEqual([[true, false], 0]);
  });

  test('when one of them calls it', () => {
    const { action } = manual();
    action.state.listen(action.dispose);
    const states = heard(action.state);
    action.run();
    expect(states.map(({ status }) => status)).toEqual(['running', 'cancelled']);
  });
});

describe('clearErrors', () => {
  test('dismisses a failure, keeps the value and the history, and fires no trigger', () => {
    const parse = command((_, json: string) => JSON.parse(json), { name: 'parse' });
    const follow = vi.fn();
    command(follow, quiet).runOn(parse);
    const errors = heard(parse.errors);
    for (const json of ['1', '{']) parse.run(json);
    parse.clearErrors();
    expect(errors.map((failure) => failure?.status)).toEqual(['failure', undefined]);
    expect(parse).toMatchObject({ value: 1, lastFailure: undefined, history: { length: 2 } });
    expect([parse.state.value, follow.mock.calls.length]).toEqual([{ status: 'idle' }, 1]);
  });

  test('leaves a run in progress alone', async () => {
    const { action, calls } = manual({ errorFilter: () => 'local' });
    action.run();
    await calls[0]!.reject('offline');
    action.run();
    action.clearErrors();
    expect([action.errors.value, action.isRunning.value]).toEqual([undefined, true]);
  });
});

test('after reset, the next run starts while the last is still being rolled back', () => {
  const { action, calls } = manual();
  action.run();
  calls[0]!.onUndo(async () => {});
  action.reset();
  action.run();
  expect(calls.map(({ signal }) => signal.aborted)).toEqual([true, false]);
});
