import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { shared } from '../src/global/shared.js';
import { capture, flush, setTags, setUser, withScope } from '../src/index.js';
import { useCalls } from '../src/model/call.js';
import { startReporter } from './rig.js';

const JOB = { name: 'job mail', user: { id: 'u7' }, tags: { queue: 'mail' } };
const IN_JOB = { scope: { name: 'job mail', user: { id: 'u7' } }, tags: { queue: 'mail' } };

const fail = (thrown = new Error('x')) => {
  throw thrown;
};
const caught = (work) =>
  Promise.resolve()
    .then(work)
    .then(fail, (thrown) => thrown);

afterEach(() => delete shared().scopes);

describe.each([
  ['follows async calls', () => {}],
  ['cannot', () => vi.spyOn(process, 'getBuiltinModule').mockReturnValueOnce(undefined)],
])('on a host that %s,', (_, setUp) => {
  function start(options) {
    setUp();
    setTags({});
    return startReporter(options);
  }

  test('a report in a scope has it, and the next one has not', () => {
    const { reports } = start();
    expect(withScope(JOB, () => (capture('inside'), 7))).toBe(7);
    capture('outside');
    expect(reports).toMatchObject([IN_JOB, { tags: {} }]);
    expect(reports[1]).not.toHaveProperty('scope');
  });

  test.each([
    ['a throw', () => fail()],
    ['a rejection', async () => fail(await new Error('x'))],
  ])('%s that escapes keeps its scope, also in another', async (_, work) => {
    const { reports } = start();
    const thrown = await caught(() => withScope(JOB, work));
    withScope({ name: 'other', user: { id: 'u8' } }, () => capture(thrown));
    expect(reports).toMatchObject([IN_JOB]);
  });

  test('a primitive, which has no identity, keeps it only in the scopes around it', async () => {
    const { reports } = start();
    capture(await caught(() => withScope(JOB, async () => fail(await 'text'))));
    expect(reports).toMatchObject([IN_JOB]);
  });

  test('a cause keeps it, but not a member of an aggregate', async () => {
    const { reports } = start();
    const cause = await caught(() => withScope(JOB, fail));
    capture(new Error('wrapper', { cause }));
    capture(new AggregateError([cause, new Error('other')]));
    expect(reports.map(({ scope }) => scope)).toEqual([IN_JOB.scope, undefined]);
  });

  test('the innermost scope wins, and takes the rest from those around it', async () => {
    const { reports } = start({ tags: { region: 'eu', plan: 'none' } });
    setUser({ id: 'app' });
    setTags({ plan: 'free', gone: 1 });
    const inner = () => withScope({ tags: { step: 2, gone: undefined } }, fail);
    capture(await caught(() => withScope({ name: 'job', tags: { step: 1 } }, inner)), {
      tags: { own: true },
    });
    withScope({ user: null }, () => capture('nobody'));
    expect(reports.map(({ scope, tags }) => [scope, tags])).toEqual([
      [
        { name: 'job', user: { id: 'app' } },
        { region: 'eu', plan: 'free', step: '2', own: 'true' },
      ],
      [undefined, { region: 'eu', plan: 'free', gone: '1' }],
    ]);
  });
});

test('jobs that run at once never share a user', async () => {
  const { reports } = startReporter({ rateLimit: false });
  const job = async (id) => {
    await 0;
    setUser({ id });
    await 0;
    capture(id);
  };
  await Promise.all(['a', 'b', 'c'].map((id) => withScope({}, () => job(id))));
  capture('app');
  expect(reports.map(({ scope }) => scope?.user.id)).toEqual(['a', 'b', 'c', undefined]);
});

test('a rejection that nobody handles is still unhandled, once', async () => {
  const listeners = process.rawListeners('unhandledRejection');
  const heard = [];
  process.removeAllListeners('unhandledRejection').on('unhandledRejection', (r) => heard.push(r));
  onTestFinished(() => {
    process.removeAllListeners('unhandledRejection');
    for (const listener of listeners) process.on('unhandledRejection', listener);
  });
  void withScope(JOB, async () => fail('lost'));
  await new Promise(setImmediate);
  expect(heard).toEqual(['lost']);
});

test('a promise with methods of its own, and a query that runs when awaited, come back as they are', () => {
  // oxlint-disable-next-line no-thenable
  const query = { then: vi.fn() };
  const cancelable = Object.assign(Promise.resolve(), { cancel() {} });
  for (const result of [query, cancelable]) expect(withScope(JOB, () => result)).toBe(result);
  expect(query.then).not.toHaveBeenCalled();
});

test('a user is sent as given, but for secrets and whatever is nested', () => {
  const { reports } = startReporter();
  const given = { email: 'ada@shop.test', plan: 'pro', passwordHash: 'x1', address: { zip: 1 } };
  setUser({ id: 41, ...given });
  capture('x');
  expect(reports[0].scope.user).toEqual({
    id: '41',
    email: 'ada@shop.test',
    plan: 'pro',
    passwordHash: '[redacted]',
  });
});

test.each([
  ['https://shop.test/cart?token=abc', '/cart'],
  ['https://shop.test?step=2#/pay/7?card=1', '/#/pay/7'],
  ['https://shop.test/in#access_token=abc', '/in'],
  ['https://shop.test/users/ada@shop.test', '/users/[redacted]'],
  ['https://shop.test/#/reset/Zk8qP2vX7mNc4RtY9wLb3HsJ6dFg', '/#/reset/[redacted]'],
  ['https://shop.test/app#!/reset/Zk8qP2vX7mNc4RtY9wLb3HsJ6dFg', '/app#!/reset/[redacted]'],
  ['https://shop.test/private/Zk8qP2vX7mNc4RtY9wLb3HsJ6dFg', '/private/[redacted]'],
  ['https://shop.test/reset/Zk8qP2vX7mNc4RtY9wLb3HsJ6dFg', '/reset/[redacted]'],
])('the page %s is the path %s', (href, path) => {
  vi.stubGlobal('location', { href });
  onTestFinished(() => vi.unstubAllGlobals());
  const { reports } = startReporter();
  capture('x');
  expect(reports[0].scope).toEqual({ request: { path } });
});

test('a flood in one job hides no other job, and its count says how many users it stands for', async () => {
  const { reports } = startReporter({ rateLimit: { max: 1 } });
  for (const [index, name] of ['mail', 'mail', 'mail', 'mail', 'invoices'].entries())
    withScope({ name, user: { id: index % 3 } }, () => capture(new Error('x')));
  await flush();
  expect(reports.map(({ scope, occurrences, users }) => [scope.name, occurrences, users])).toEqual([
    ['mail', 1, undefined],
    ['invoices', 1, undefined],
    ['mail', 3, 3],
  ]);
});

test('beforeReport sees the scope, and may take the user away', () => {
  const beforeReport = (report) => ({ ...report, scope: { ...report.scope, user: undefined } });
  const { reports } = startReporter({ beforeReport });
  withScope(JOB, () => capture('x'));
  expect(reports[0].scope).toEqual({ name: 'job mail' });
});

test('a capture before init keeps its scope', () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  withScope(JOB, () => capture('early'));
  expect(startReporter().reports).toMatchObject([IN_JOB]);
});

test('wrong arguments are named', () => {
  expect(() => withScope(() => {})).toThrow('pass the scope and then a function');
});

test('a string that has escaped one job does not give its user to the same string in another', () => {
  const { reports } = startReporter();
  expect(() => withScope({ user: { id: 'first' } }, () => fail('timeout'))).toThrow('timeout');
  withScope({ user: { id: 'second' } }, () => capture('timeout'));

  expect(reports[0].scope.user).toEqual({ id: 'second' });
});

test('a tag whose getter throws costs no report', () => {
  const { reports } = startReporter();
  const tags = {
    plan: 'pro',
    get region(): string {
      throw new Error('Not loaded');
    },
  };
  withScope({ tags }, () => capture('x'));

  expect(reports[0].tags).toEqual({ plan: 'pro' });
});

test("the app's own keys mask a user's fields too", () => {
  const { reports } = startReporter({ redact: { keys: ['email'] } });
  withScope({ user: { id: 7, email: 'ada@shop.test' } }, () => capture('x'));

  expect(reports[0].scope.user).toEqual({ id: '7', email: '[redacted]' });
});

test('the path of a failed call is masked as an incoming one is', () => {
  const path = '/data/ada@shop.test/Zk8qP2vX7mNc4RtY9wLb3HsJ6dFg';
  useCalls(() => ({ call: { method: 'GET', host: 'api.test', path, elapsedMs: 5 } }));
  onTestFinished(() => useCalls(undefined));
  const { reports } = startReporter();
  capture(new Error('fetch failed'));

  expect(reports[0].links[0].data.call.path).toBe('/data/[redacted]/[redacted]');
});

test('a promise keeps the members that it has of its own', () => {
  const promise = Object.assign(Promise.resolve(), { child: { pid: 7 } });

  expect(withScope(JOB, () => promise).child).toEqual({ pid: 7 });
});
