import { ValueNotifier } from '@causeline/listenable';
import { attempt } from '@causeline/result';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { command, configureCommands } from '../src/index.js';
import { heard, manual, messagesOf, raise, recordReports, settled } from './fixture.js';

afterEach(() => configureCommands({}));

const FAILED = ['Command "save" failed', 'offline'];
const offline = (): never => raise('offline');

test.each(['run', 'runAsync'] as const)('a report names who called %s', async (method) => {
  const reports = recordReports();
  const { action, calls } = manual();
  (function onSaveClicked() {
    void action[method]('private note');
  })();
  await calls[0]!.reject(new Error('offline', { cause: 'ECONNRESET' }));
  const sent = await reports();
  expect(messagesOf(sent)).toEqual([[...FAILED, 'ECONNRESET']]);
  expect(sent[0]).toMatchObject({ mechanism: 'command', tags: { command: 'save' } });
  expect(sent[0]!.links[0].frames[0]!.function).toBe('onSaveClicked');
  expect(JSON.stringify(sent)).not.toContain('private note');
});

test('arguments are sent when asked for, redacted', async () => {
  const reports = recordReports();
  const { action, calls } = manual({ reportArgs: true });
  action.run(7, { password: 'hunter2' });
  await calls[0]!.reject('offline');
  const [report] = await reports();
  expect(report!.data).toEqual({ args: [7, { password: expect.not.stringContaining('hunter2') }] });
});

test('a failed result is reported with every layer', async () => {
  const reports = recordReports();
  command(() => attempt(offline).push('NOT_SAVED'), { name: 'save' }).run();
  expect(messagesOf(await reports())).toEqual([['Command "save" failed', 'NOT_SAVED', 'offline']]);
});

test.each([
  { route: undefined, isHeard: false, local: 0, global: 1 },
  { route: undefined, isHeard: true, local: 1, global: 0 },
  { route: 'local', isHeard: true, local: 1, global: 0 },
  { route: 'global', isHeard: true, local: 0, global: 1 },
  { route: 'both', isHeard: true, local: 1, global: 1 },
  { route: 'neither', isHeard: true, local: 0, global: 0 },
] as const)(
  'the route $route, with a listener: $isHeard',
  async ({ route, isHeard, ...counts }) => {
    const reports = recordReports();
    const onError = vi.fn();
    configureCommands({ onError });
    const action = command(offline, { name: 'save', errorFilter: () => route });
    const errors = isHeard ? heard(action.errors) : [];
    action.state.listen(() => {});
    action.run();
    expect({ local: errors.length, global: (await reports()).length }).toEqual(counts);
    expect(onError.mock.calls).toEqual(Array(counts.global).fill([action.state.value, 'save']));
  },
);

test("the app's filter decides what the command's leaves open", async () => {
  const reports = recordReports();
  configureCommands({ errorFilter: (_, name) => (name === 'save' ? 'neither' : undefined) });
  command(offline, { name: 'save' }).run();
  command(offline, { name: 'save', errorFilter: () => 'global' }).run();
  command(offline, { name: 'load' }).run();
  expect((await reports()).map(({ tags }) => tags['command'])).toEqual(['save', 'load']);
});

test('a failure is reported if its listener goes away when the state changes', async () => {
  const reports = recordReports();
  const action = command(offline, { name: 'save' });
  action.errors.listen(() => {});
  action.state.listen(({ status }) => status === 'failure' && action.dispose());
  action.run();
  expect(messagesOf(await reports())).toEqual([FAILED]);
});

test('onState hears every state in order, even when it starts a run', () => {
  const log: string[] = [];
  const action = command(() => {}, { name: 'save' });
  configureCommands({
    onState: ({ status }, name) => log.push(`${name} ${status}`) === 2 && action.run(),
  });
  action.run();
  action.reset();
  expect(log.join().replaceAll('save ', '')).toBe('running,success,running,success,idle');
  expect(action.state.listenerCount).toBe(0);
});

describe("a handler's own error", () => {
  const own = (): never => raise('own');
  const neither = { name: 'save', errorFilter: () => 'neither' as const };

  test.each<[string, () => unknown]>([
    ['errorFilter', () => command(offline, { name: 'save', errorFilter: own }).run()],
    ['retry.when', () => command(offline, { ...neither, retry: { attempts: 2, when: own } }).run()],
    [
      'errors listener',
      () => {
        const action = command(offline, { name: 'save' });
        action.errors.select((failure) => failure?.error).listen(own);
        action.run();
      },
    ],
    [
      'onState hook',
      () => {
        configureCommands({ onState: ({ status }) => status === 'failure' && own() });
        command(offline, neither).run();
      },
    ],
  ])('in the %s is one report, with the original', async (handler, act) => {
    const reports = recordReports();
    act();
    expect(messagesOf(await reports())).toEqual([
      [`The ${handler} of command "save" failed`, 'own', ...FAILED],
    ]);
  });

  test('in the onError hook does not cost the report of the failure', async () => {
    const reports = recordReports();
    configureCommands({ onError: async () => own() });
    command(offline, { name: 'save' }).run();
    expect(messagesOf(await reports())).toEqual([
      FAILED,
      ['The onError hook of command "save" failed', 'own', ...FAILED],
    ]);
  });

  test('in an async listener goes with the failure that it was given', async () => {
    const reports = recordReports();
    const action = command((_, message: string) => raise(message), { name: 'save' });
    action.errors.listen(async () => own());
    action.run('first');
    action.run('second');
    expect(messagesOf(await reports()).map((chain) => chain.at(-1))).toEqual(['first', 'second']);
  });

  test('in onCancel or ifRestricted is reported by itself', async () => {
    const reports = recordReports();
    const restriction = new ValueNotifier(false);
    const { action } = manual({ onCancel: own, ifRestricted: own, restriction });
    action.run();
    action.cancel();
    restriction.value = true;
    action.run();
    await settled();
    expect(messagesOf(await reports())).toEqual([
      ['The onCancel of command "save" failed', 'own'],
      ['The ifRestricted of command "save" failed', 'own'],
    ]);
  });

  test('includes a filter that names no route', async () => {
    const reports = recordReports();
    command(offline, { name: 'save', errorFilter: () => 'globl' as never }).run();
    expect(messagesOf(await reports())).toEqual([
      [expect.any(String), expect.stringContaining('must return undefined or one of'), ...FAILED],
    ]);
  });
});
