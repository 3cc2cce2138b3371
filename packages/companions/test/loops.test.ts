import { command, configureCommands } from '@causeline/command';
import { createFailures } from '@causeline/failures';
import { ListNotifier, ValueNotifier, combineLatest } from '@causeline/listenable';
import { fail } from '@causeline/result';
import { afterEach, describe, expect, test } from 'vitest';
import { startReporter } from '../failures/test/reporter.js';
import { heard } from '../listenable/test/heard.js';
import { createFuel, loopsIn } from './fuel.js';

afterEach(() => configureCommands({}));

const pause = () => Promise.resolve();

// `go` is true for as long as the loop has fuel.
test.each<[string, (go: () => boolean) => void]>([
  [
    'an async notifier whose listener writes to it',
    (go) => {
      const count = new ValueNotifier(0, { async: true });
      count.listen(() => go() && count.value++);
      count.value++;
    },
  ],
  [
    'a listener of defer',
    (go) => {
      const count = new ValueNotifier(0);
      count.defer().listen(() => go() && count.value++);
      count.value++;
    },
  ],
  [
    'two async listeners that double each other',
    (go) => {
      const count = new ValueNotifier(0);
      const write = () => pause().then(() => go() && count.value++);
      count.listen(write);
      count.listen(write);
      count.value++;
    },
  ],
  [
    'a listener that writes in process.nextTick',
    (go) => {
      const count = new ValueNotifier(0);
      count.listen(() => process.nextTick(() => go() && count.value++));
      count.value++;
    },
  ],
  [
    "a notifier's onError that writes to it",
    (go) => {
      const onError = () => pause().then(() => go() && count.value++);
      const count = new ValueNotifier(0, { onError });
      count.listen(() => Promise.reject('again'));
      count.value++;
    },
  ],
  [
    'a microtask that a listener does not return, through a transaction',
    (go) => {
      const [list, count] = [new ListNotifier(), new ValueNotifier(0)];
      const write = () => go() && list.transaction(() => count.value++);
      combineLatest(list, count).listen(() => queueMicrotask(write));
      write();
    },
  ],
  ...(['sync', 'async'] as const).flatMap((kind): [string, (go: () => boolean) => void][] => {
    const end = (value: unknown) => (kind === 'sync' ? value : Promise.resolve(value));
    return [
      [
        `two ${kind} commands that trigger each other`,
        (go) => {
          const [a, b] = ['a', 'b'].map((name) => command(() => end(go() || fail(0)), { name }));
          a!.runOn(b!);
          b!.runOn(a!);
          a!.run();
        },
      ],
      ...(['run', 'runAsync'] as const).map((method): [string, (go: () => boolean) => void] => [
        `an onError hook that calls ${method} of a ${kind} command`,
        (go) => {
          const action = command(() => end(go() && fail('NO')), { name: 'save' });
          configureCommands({ onError: () => action[method]() });
          action.run();
        },
      ]),
    ];
  }),
  [
    'an onError hook that makes a new command each time',
    (go) => {
      const send = () => command(async () => go() && fail('NO'), { name: 'send' }).run();
      configureCommands({ onError: send });
      send();
    },
  ],
  [
    'a state listener that awaits the next run',
    (go) => {
      const action = command(pause, { name: 'save' });
      action.isRunning.listen((isRunning) => !isRunning && go() && action.runAsync());
      action.run();
    },
  ],
  [
    'a failure listener whose own work fails',
    (go) => {
      const failures = createFailures();
      failures.onFailure(() => go() && Promise.reject(new Error('again')).catch(failures.handle));
      failures.handle(new Error('first'));
    },
  ],
])('%s is stopped and reported once', async (_, ignite) => {
  const reports = startReporter();
  const fuel = createFuel();
  ignite(fuel.go);
  expect(await fuel.isLeftAtRest()).toBe(true);
  expect(loopsIn(await reports())).toHaveLength(1);
});

describe('a loop through undo is stopped as early as one through run', () => {
  test('listeners that undo and redo in turn', async () => {
    const reports = startReporter();
    const fuel = createFuel(11_000);
    const action = command(async ({ onUndo }) => fuel.go() && onUndo(pause), { name: 'edit' });
    action.canUndo.listen((canUndo) => canUndo && action.undo());
    action.canRedo.listen((canRedo) => canRedo && action.redo());
    action.run();
    expect(await fuel.isLeftAtRest()).toBe(true);
    expect(loopsIn(await reports())).toHaveLength(1);
  });

  test('a listener that retries a failed undo, whose last call resolves with false', async () => {
    const reports = startReporter();
    const fuel = createFuel(21_000);
    const step = async () => fuel.go() && fail('OFFLINE');
    const action = command(({ onUndo }) => onUndo(step), { name: 'edit' });
    action.run();
    let last = action.undo();
    action.errors.listen(() => void (last = action.undo()));
    expect(await fuel.isLeftAtRest()).toBe(true);
    expect([await last, loopsIn(await reports()).length]).toEqual([false, 1]);
  });
});

describe('long work that ends by itself loses nothing, and is not reported', () => {
  const upTo = (length: number) => Array.from({ length }, (_, at) => at + 1);

  test.each([50_001, 120_000])('%i writes of a loop that awaits', async (writes) => {
    const reports = startReporter();
    const count = new ValueNotifier(0);
    const values = heard(count);
    count.listen(pause);
    while (count.value++ < writes - 1) await pause();
    await createFuel().isLeftAtRest();
    expect([values.join(), await reports()]).toEqual([upTo(writes).join(), []]);
  });

  test('120,000 writes of a loop through process.nextTick', async () => {
    const reports = startReporter();
    const count = new ValueNotifier(0);
    const values = heard(count);
    const write = () => ++count.value < 120_000 && process.nextTick(write);
    write();
    await createFuel().isLeftAtRest();
    expect([values.join(), await reports()]).toEqual([upTo(120_000).join(), []]);
  });

  test('a bulk write, and the write after it, are heard at once', async () => {
    const count = new ValueNotifier(0);
    const values = heard(count);
    while (count.value < 200_000) count.value++;
    await pause();
    count.value++;
    expect(values).toHaveLength(200_001);
  });

  test('a listener that feeds itself 90,000 times', async () => {
    const reports = startReporter();
    const count = new ValueNotifier(0, { async: true });
    const fuel = createFuel();
    count.listen((value) => value < 90_000 && fuel.go() && count.value++);
    count.value++;
    await fuel.isLeftAtRest();
    expect([count.value, await reports()]).toEqual([90_000, []]);
  });

  test('a burst of failures, each of which leads to one more', async () => {
    const reports = startReporter();
    const failures = createFailures();
    failures.register(() => true, { kind: 'logical' });
    const told: unknown[] = [];
    failures.onFailure(({ error }) => {
      told.push(error);
      if (error === 'burst') void pause().then(() => failures.handle('sequel'));
    });
    for (const size of [200, 200, 200, 200, 3000]) {
      upTo(size).forEach(() => failures.handle('burst'));
      await pause();
    }
    await createFuel().isLeftAtRest();
    expect([told.length, await reports()]).toEqual([7600, []]);
  });

  test('25,000 awaited calls of undo and redo', async () => {
    const reports = startReporter();
    createFuel();
    const action = command(({ onUndo }) => onUndo(() => {}), { name: 'edit' });
    action.run();
    let calls = 0;
    while (calls < 25_000 && (await action.undo()) && (await action.redo())) calls += 2;
    expect([calls, await reports()]).toEqual([25_000, []]);
  });

  test.each(['run', 'runAsync'] as const)('25,000 calls of %s', async (method) => {
    const reports = startReporter();
    const seen: number[] = [];
    const action = command((_, n: number) => seen.push(n), { name: 'save' });
    for (const n of upTo(25_000)) await action[method](n);
    await createFuel().isLeftAtRest();
    expect([seen.join(), await reports()]).toEqual([upTo(25_000).join(), []]);
  });
});

test('runs that are awaited without end let timers fire', async () => {
  const action = command(() => {}, { name: 'save' });
  const { go } = createFuel();
  const timer = { hasFired: false };
  setTimeout(() => (timer.hasFired = true), 0);
  while (!timer.hasFired && go()) await action.runAsync();
  expect(timer.hasFired).toBe(true);
});
