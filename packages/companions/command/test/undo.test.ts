import { ListNotifier, ValueNotifier } from '@causeline/listenable';
import { fail } from '@causeline/result';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { command } from '../src/index.js';
import { heard, manual, messagesOf, raise, recordReports, settled } from './fixture.js';
import fc from 'fast-check';

test('any mix of runs, failures, undo and redo matches a plain pair of stacks', async () => {
  const steps = fc.array(
    fc.oneof(fc.integer({ min: -2, max: 5 }), fc.constantFrom('undo', 'redo')),
    { size: 'max', maxLength: 25 },
  );
  await fc.assert(
    fc.asyncProperty(steps, fc.nat(4), async (all, undoLimit) => {
      const list = new ListNotifier<number>();
      const add = command(
        ({ onUndo }, item: number) => {
          list.push(item);
          onUndo(async () => list.pop());
          if (item < 0) raise('negative');
        },
        { name: 'add', undoLimit, errorFilter: () => 'neither' },
      );
      const [items, undone] = [[] as number[], [] as number[]];
      let undoable = 0;
      for (const step of all) {
        const isPossible = step === 'undo' ? undoable > 0 : step !== 'redo' || undone.length > 0;
        const did = await (typeof step === 'number' ? add.runAsync(step) : add[step]());
        if (step === 'undo' && isPossible) {
          undone.push(items.pop()!);
          undoable--;
        } else if (isPossible && (step === 'redo' || (step as number) >= 0)) {
          items.push(step === 'redo' ? undone.pop()! : (step as number));
          if (step !== 'redo') undone.length = 0;
          undoable = Math.min(undoable + 1, undoLimit);
        }
        expect([Boolean(did), list.value, add.canUndo.value, add.canRedo.value]).toEqual([
          isPossible,
          items,
          undoable > 0,
          undone.length > 0,
        ]);
      }
    }),
  );
});

describe('rollback', () => {
  test('goes latest first, one at a time, before the failure shows', async () => {
    const { action, calls } = manual({ errorFilter: () => 'neither' });
    const log: string[] = [];
    action.state.listen(({ status }) => log.push(status));
    const outcome = action.runAsync();
    calls[0]!.onUndo(() => log.push('first'));
    calls[0]!.onUndo(() => settled().then(() => log.push('second')));
    await calls[0]!.reject('no');
    await outcome;
    expect([log.join(), action.canUndo.value]).toEqual(['running,second,first,failure', false]);
  });

  test('goes on past a step that fails, which is reported with the original', async () => {
    const reports = recordReports();
    const { action, calls } = manual({ errorFilter: () => 'neither' });
    const log: string[] = [];
    action.run();
    calls[0]!.onUndo(() => log.push('first'));
    calls[0]!.onUndo(() => raise('stuck'));
    await calls[0]!.reject(new Error('offline'));
    expect(log).toEqual(['first']);
    expect(messagesOf(await reports())).toEqual([
      ['The rollback of command "save" failed', 'stuck', 'Command "save" failed', 'offline'],
    ]);
  });

  test('follows a cancellation, also for what the function does after it', () => {
    const { action, calls } = manual();
    const log: string[] = [];
    action.run();
    calls[0]!.onUndo(() => log.push('early'));
    action.cancel();
    calls[0]!.onUndo(() => log.push('late'));
    expect(log).toEqual(['early', 'late']);
  });

  test('comes between attempts, so that a retry does nothing twice', async () => {
    const list = new ListNotifier<number>();
    let attempts = 0;
    const add = command(
      ({ onUndo }) => {
        list.push(++attempts);
        onUndo(list.pop.bind(list));
        if (attempts < 3) raise('offline');
      },
      { name: 'add', retry: { attempts: 3, delay: 0 } },
    );
    await add.runAsync();
    expect(list.value).toEqual([3]);
  });

  test('between attempts is finished in order if the run is cancelled meanwhile', async () => {
    const { action, calls } = manual({ retry: { attempts: 2, delay: 0 } });
    const log: string[] = [];
    let release = (): void => {};
    const outcome = action.runAsync();
    calls[0]!.onUndo(() => log.push('first'));
    calls[0]!.onUndo(() =>
      new Promise<void>((go) => (release = go)).then(() => log.push('second')),
    );
    await calls[0]!.reject('offline');
    action.cancel();
    release();
    expect([(await outcome).status, log, calls.length]).toEqual([
      'cancelled',
      ['second', 'first'],
      1,
    ]);
  });
});

test('an undo that fails is reported, and the next one starts at that step', async () => {
  const reports = recordReports();
  const log: string[] = [];
  const answers = [fail('OFFLINE')];
  const action = command(
    ({ onUndo }) => {
      onUndo(() => log.push('first'));
      onUndo(async () => answers.pop() ?? log.push('second'));
      onUndo(() => log.push('third'));
    },
    { name: 'save' },
  );
  action.run();
  expect([await action.undo(), action.lastFailure?.error]).toEqual([false, 'OFFLINE']);
  expect([await action.undo(), action.state.value.status]).toEqual([true, 'idle']);
  expect(log).toEqual(['third', 'second', 'first']);
  expect(messagesOf(await reports())).toEqual([['Undoing command "save" failed', 'OFFLINE']]);
});

test('undo waits for no run, and a redo that fails can be tried again', async () => {
  const { action, calls } = manual({ errorFilter: () => 'neither' });
  action.run('a');
  calls[0]!.onUndo(() => {});
  await calls[0]!.resolve();
  action.run('b');
  expect([action.canUndo.value, await action.undo()]).toEqual([false, false]);
  action.cancel();
  await action.undo();
  const redone = action.redo();
  await calls[2]!.reject('offline');
  expect([await redone, calls[2]!.args, action.canRedo.value]).toEqual([false, ['a'], true]);
});

test('the restriction and retry apply to undo too', async () => {
  const restriction = new ValueNotifier(false);
  let tries = 0;
  const action = command(({ onUndo }) => onUndo(() => ++tries < 2 && raise('offline')), {
    name: 'save',
    restriction,
    retry: { attempts: 2, delay: 0 },
  });
  action.run();
  restriction.value = true;
  expect([action.canUndo.value, await action.undo(), tries]).toEqual([false, false, 0]);
  restriction.value = false;
  expect([await action.undo(), tries]).toEqual([true, 2]);
});

describe('a step that takes too long', () => {
  beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
  afterEach(() => void vi.useRealTimers());

  const hang = (): Promise<never> => new Promise(() => {});

  describe.each(['timeout', 'cancel'])('and outlasts the %s of its undo', (way) => {
    async function interrupted() {
      const answers: ((answer?: unknown) => void)[] = [];
      const step = () => new Promise((resolve) => answers.push(resolve));
      const action = command(({ onUndo }) => onUndo(step), {
        name: 'save',
        timeout: 20,
        errorFilter: () => 'neither',
      });
      action.run();
      for (let tries = 0; tries < 2; tries++) {
        const undone = action.undo();
        if (way === 'cancel') action.cancel();
        await vi.advanceTimersByTimeAsync(20);
        expect([await undone, action.canRedo.value, answers.length]).toEqual([false, false, 1]);
      }
      return { action, answers };
    }

    test('is waited for by the next undo, and not called twice', async () => {
      const { action, answers } = await interrupted();
      const undone = action.undo();
      answers[0]!();
      expect([await undone, action.canRedo.value, answers.length]).toEqual([true, true, 1]);
    });

    test('is called again once it has failed', async () => {
      const { action, answers } = await interrupted();
      const undone = action.undo();
      answers[0]!(fail('REFUSED'));
      expect([await undone, action.lastFailure?.error]).toEqual([false, 'REFUSED']);
      const again = action.undo();
      answers[1]!();
      expect(await again).toBe(true);
    });
  });

  test('in a rollback does not hold up the report', async () => {
    const reports = recordReports();
    const { action, calls } = manual();
    action.run();
    calls[0]!.onUndo(hang);
    await calls[0]!.reject(new Error('offline'));
    expect(messagesOf(await reports())).toEqual([['Command "save" failed', 'offline']]);
  });

  test('in a rollback is reported and passed over, so that the run ends', async () => {
    const reports = recordReports();
    const { action, calls } = manual();
    const errors = heard(action.errors);
    const first = vi.fn(async () => {});
    action.run();
    calls[0]!.onUndo(first);
    calls[0]!.onUndo(hang);
    await calls[0]!.reject(new Error('offline'));
    await vi.advanceTimersByTimeAsync(30_000);
    expect([first.mock.calls.length, action.state.value.status]).toEqual([1, 'failure']);
    expect(errors).toEqual([action.state.value]);
    expect(messagesOf(await reports())).toEqual([
      [
        'The rollback of command "save" failed',
        'A step had no outcome after 30000 ms',
        'Command "save" failed',
        'offline',
      ],
    ]);
  });
});

test('a failure is reported if its last listener leaves during the rollback', async () => {
  const reports = recordReports();
  const { action, calls } = manual();
  const subscription = action.errors.listen(() => {});
  action.run();
  calls[0]!.onUndo(async () => subscription.cancel());
  await calls[0]!.reject(new Error('offline'));
  expect(messagesOf(await reports())).toEqual([['Command "save" failed', 'offline']]);
});

test('a rollback step that fails is reported even when the failure has been', async () => {
  const reports = recordReports();
  const { action, calls } = manual();
  action.run();
  calls[0]!.onUndo(() => raise('stuck'));
  await calls[0]!.reject(new Error('offline'));
  expect(messagesOf(await reports())).toEqual([
    ['Command "save" failed', 'offline'],
    ['The rollback of command "save" failed', 'stuck', 'Command "save" failed', 'offline'],
  ]);
});
