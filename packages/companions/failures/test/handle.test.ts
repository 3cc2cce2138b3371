import { type Report, capture } from '@causeline/core';
import { report } from '@causeline/core/for-companions';
import { attempt, fail, gen } from '@causeline/result';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createFailures } from '../src/index.js';
import { startReporter } from './reporter.js';

class SoldOutError extends Error {}

const messages = (reports: readonly Report[]) =>
  reports.map(({ links }) => links.map(({ message }) => message));
const broken = (): never => {
  throw new Error('broken');
};

function setUp(options?: Parameters<typeof startReporter>[0]) {
  const failures = createFailures();
  const listener = vi.fn();
  failures.register(SoldOutError, { kind: 'logical' });
  failures.onFailure(listener);
  return { failures, listener, reports: startReporter(options) };
}

test('an exception is reported whole, with its summary and data, and the listeners are told', async () => {
  const { failures, listener, reports } = setUp();
  failures.register(RangeError, { summary: 'Out of range', data: { limit: 5, token: 'abcdef' } });
  const failure = failures.handle(new Error('top', { cause: new RangeError('low') }), {
    tags: { screen: 'cart' },
    data: { count: 9 },
  });

  const sent = await reports();
  expect(messages(sent)).toEqual([['top', 'low']]);
  expect(sent[0]).toMatchObject({
    level: 'error',
    tags: { failure: 'Out of range', screen: 'cart' },
    data: { limit: 5, count: 9 },
  });
  expect(JSON.stringify(sent)).not.toContain('abcdef');
  expect(listener.mock.calls).toEqual([[failure, { uncaught: false, reportId: sent[0]?.id }]]);
});

test('a logical failure is told, and reported only on request', async () => {
  const { failures, listener, reports } = setUp();
  failures.handle(new SoldOutError('quiet'));
  expect(listener.mock.calls[0]?.[1]).toEqual({ uncaught: false, reportId: undefined });

  failures.register(SoldOutError, { kind: 'logical', report: true });
  failures.handle(new SoldOutError('loud'));
  expect(await reports()).toMatchObject([{ level: 'warning', links: [{ message: 'loud' }] }]);
});

describe('beside a logical failure', () => {
  const soldOut = () => fail(new SoldOutError()).attach({ id: 1 });
  const bug = () => attempt(broken);
  const suppressed = (error: unknown, suppressed: unknown) =>
    Object.assign(new Error(), { name: 'SuppressedError', error, suppressed });

  test.each<[string, () => unknown]>([
    ['in a fallback', () => soldOut().flatMapError(bug)],
    ['in a fallback, under more layers', () => soldOut().flatMapError(bug).attach({}).push('TOP')],
    ['deep in a fallback', () => soldOut().flatMapError(() => bug().push('TOP'))],
    ['in a nested fallback', () => soldOut().flatMapError(() => soldOut().flatMapError(bug))],
    [
      'in a clean-up',
      () =>
        gen(function* () {
          try {
            yield* soldOut();
          } finally {
            yield* bug();
          }
        }),
    ],
    ['that suppresses it', () => suppressed(new Error('broken'), new SoldOutError())],
    ['that it suppresses', () => suppressed(new SoldOutError(), new Error('broken'))],
    ['among members', () => new AggregateError([bug()], '', { cause: new SoldOutError() })],
  ])('a bug %s is reported', async (_, make) => {
    const { failures, reports } = setUp();
    expect(failures.handle(make()).kind).toBe('exception');
    expect(messages(await reports())).toEqual([expect.arrayContaining(['broken'])]);
  });

  test.each<[string, () => unknown]>([
    ['a layer on top', () => soldOut().push('TOP')],
    ['a wrapper', () => soldOut().flatMapError((cause) => fail(new Error('', { cause })))],
    ['another in a fallback', () => soldOut().flatMapError(() => soldOut().push('TOP'))],
    ['an error that it translates', () => bug().flatMapError(soldOut)],
  ])('%s is not reported', async (_, make) => {
    const { failures, reports } = setUp();
    expect(failures.handle(make()).kind).toBe('logical');
    expect(await reports()).toEqual([]);
  });
});

test('a Failure stands for its error, so handling and capturing both make one report', async () => {
  const { failures, reports } = setUp();
  const error = new Error('once');
  capture(failures.from(error));
  expect(failures.handle(failures.from(error)).error).toBe(error);
  expect(messages(await reports())).toEqual([['once']]);
});

test('a value with no stack is reported with the caller of handle', async () => {
  const { failures, reports } = setUp();
  const save = () => failures.handle('offline');
  save();
  expect((await reports())[0]?.callSite?.[0]?.function).toBe('save');
});

test('a listener that has stopped is not told', () => {
  const { failures } = setUp();
  const listener = vi.fn();
  failures.onFailure(() => stop());
  const stop = failures.onFailure(listener);
  failures.handle(new SoldOutError());
  expect(listener).not.toHaveBeenCalled();
});

describe("the app's own code failing", () => {
  test.each([broken, async () => broken()])(
    'in listener %# is reported with the original, and the other listeners are told',
    async (bad) => {
      const { failures, reports } = setUp();
      const later = vi.fn();
      failures.onFailure(bad);
      failures.onFailure(later);
      failures.handle(new Error('original'));
      await Promise.resolve();
      expect(later).toHaveBeenCalledOnce();
      expect(messages(await reports())).toEqual([
        ['original'],
        ['An onFailure listener failed', 'broken', 'original'],
      ]);
    },
  );

  test.each([
    [broken, 'broken'],
    [() => 'text', 'It must return { title, description }, and not a promise.'],
    [async () => broken(), 'It must return { title, description }, and not a promise.'],
  ])('in descriptor %# is reported, and the generic text is shown', async (descriptor, reason) => {
    const { failures, reports } = setUp();
    failures.register(SoldOutError, { kind: 'logical', descriptor: descriptor as never });
    const { title } = failures.handle(new SoldOutError('original')).describe();
    expect(title).toBe('Something went wrong');
    expect(messages(await reports())).toEqual([
      ['The "descriptor" function failed', reason, 'original'],
    ]);
  });

  test('in a test or a message is reported, and the failure is still known', async () => {
    const { failures, reports } = setUp();
    failures.register(SoldOutError, { kind: 'logical', message: broken });
    failures.register(broken, {});
    expect(failures.from(new SoldOutError('own'))).toMatchObject({
      kind: 'logical',
      message: 'own',
    });
    expect(messages(await reports()).map(([top]) => top)).toEqual([
      'A registered test failed',
      'The "message" function failed',
    ]);
  });

  test('and handled by a listener is reported without a loop', async () => {
    const { failures, listener, reports } = setUp();
    failures.onFailure(() => failures.handle(new Error('inner')));
    failures.handle(new Error('outer'));
    expect(listener).toHaveBeenCalledOnce();
    expect(messages(await reports())).toEqual([['outer'], ['inner']]);
  });
});

describe('routeUncaught', () => {
  const uncaught = (value: unknown) => report(value, { handled: false }, { uncaught: true });

  test('tells of what went uncaught, but not of what is captured, ignored, or after it stops', () => {
    const { failures, listener } = setUp({ ignore: ['noise'] });
    const stop = failures.routeUncaught();
    const error = new Error('crash');
    capture(error);
    uncaught(new Error('noise'));
    const reportId = uncaught(error);
    stop();
    uncaught(new Error('later'));
    expect(listener.mock.calls).toEqual([
      [expect.objectContaining({ error }), { uncaught: true, reportId }],
    ]);
  });

  test('tells once of an error that is handled and thrown on', async () => {
    const { failures, listener, reports } = setUp();
    onTestFinished(failures.routeUncaught());
    uncaught(failures.handle(new Error('rethrown')).error);
    expect([listener.mock.calls.length, (await reports()).length]).toEqual([1, 1]);
  });

  test('tells once of a primitive that a hook reports and throws on', () => {
    const { failures, listener } = setUp();
    onTestFinished(failures.routeUncaught());
    report('text', { handled: false }, { rethrown: true });
    uncaught('text');
    uncaught(undefined);
    expect(listener.mock.calls.map(([{ error }]) => error)).toEqual(['text', undefined]);
  });
});
