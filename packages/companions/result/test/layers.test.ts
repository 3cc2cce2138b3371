import { TraceableError, findCause, formatError, readChain, rootCause } from '@causeline/core';
import { toError } from '@causeline/core/for-companions';
import { describe, expect, test, vi } from 'vitest';
import { AsyncResult, all, attempt, fail, gen, ok } from '../src/index.js';

class DatabaseError extends Error {
  readonly #table = 'orders';
  readonly code = '23505';
  get table() {
    return this.#table;
  }
  describe() {
    return `in ${this.#table}`;
  }
}

function repository() {
  return fail(Object.freeze(new DatabaseError('duplicate key'))).attach({ row: 7 });
}
function service() {
  return repository().push({ code: 'NOT_SAVED', orderId: 12 });
}
function controller() {
  return service().push('CHECKOUT_FAILED').attach({ cart: 3 }).attach({ step: 'pay' });
}

const story = (value: unknown) =>
  readChain(value).map(({ type, message, frames, data }) => [
    `${type}: ${message}`,
    frames[0]?.function,
    data,
  ]);
const messages = (value: unknown) => readChain(value).map(({ message }) => message);
const thrownBy = (work: () => unknown) => attempt(work).errorOrNull();

const THREE_LAYERS = [
  ['Failure: CHECKOUT_FAILED', 'controller', { cart: 3, step: 'pay' }],
  ['Failure: NOT_SAVED', 'service', { code: 'NOT_SAVED', orderId: 12 }],
  ['DatabaseError: duplicate key', 'repository', { code: '23505', row: 7 }],
];

describe('each layer, with its frames and data', () => {
  test('is read from the result', () => {
    expect(story(controller())).toEqual(THREE_LAYERS);
  });

  test('is read from what getOrThrow throws', () => {
    expect(story(thrownBy(() => controller().getOrThrow()))).toEqual(THREE_LAYERS);
  });

  test('is read from a cause', () => {
    const wrapper = new TraceableError('top', { cause: controller() });
    expect(story(wrapper).slice(1)).toEqual(THREE_LAYERS);
    expect(String(wrapper)).toBe(
      'TraceableError: top (Caused by: Failure: CHECKOUT_FAILED (Caused by: Failure: NOT_SAVED (Caused by: Error: duplicate key)))',
    );
  });

  test('is printed', () => {
    expect(formatError(controller())).toMatch(
      /^Failure: CHECKOUT_FAILED\n +cart: 3[^]+at controller[^]+Caused by: Failure: NOT_SAVED[^]+Caused by: DatabaseError[^]+row: 7\n +at repository/,
    );
  });
});

test('a failure always gives the same error, also after operators that pass it by', () => {
  const failure = controller();
  const passed = failure
    .map(String)
    .flatMap(ok)
    .mapError((error) => error);
  expect(toError(passed)).toBe(toError(failure));
  expect(thrownBy(() => failure.getOrThrow())).toBe(toError(failure));
});

test('push and attach change neither the failure nor the data that they were given', () => {
  const data = { id: 1 };
  const base = fail('base').attach(data);
  base.attach({ more: true }).push('top');
  data.id = 2;
  expect(readChain(base).map((link) => link.data)).toEqual([{ id: 1 }]);
});

test('findCause and rootCause give the values that the app failed with', () => {
  const error = new DatabaseError();
  const failure = fail(error).attach({ id: 1 }).push('TOP');
  expect(findCause(failure, DatabaseError)).toBe(error);
  expect(findCause(failure, (cause) => cause === 'TOP')).toBe('TOP');
  expect(rootCause(fail(0).push(error))).toBe(0);
});

describe('an error as a layer', () => {
  test('is thrown as it is when the layer adds nothing to it', () => {
    const error = new Error('made here');
    const failure = fail(error);
    expect(thrownBy(() => failure.getOrThrow())).toBe(error);
  });

  test('is otherwise thrown as a working copy, and is not written to', () => {
    const error = new DatabaseError('duplicate key');
    const before = Object.getOwnPropertyDescriptors(error);
    const copy = thrownBy(() =>
      fail(1).push(error).attach({ id: 1 }).getOrThrow(),
    ) as DatabaseError;
    expect(copy).toBeInstanceOf(DatabaseError);
    expect([copy.code, copy.table, copy.describe()]).toEqual(['23505', 'orders', 'in orders']);
    expect(Object.getOwnPropertyDescriptors(error)).toEqual(before);
  });

  test('that was made elsewhere keeps its frames, followed by those of the layer', () => {
    const error = Object.assign(new Error('reset'), {
      stack: 'Error: reset\n    at onRead (node:net:1:1)',
    });
    const load = () => fail(error);
    const names = readChain(load())[0].frames.map((frame) => frame.function);
    expect(names.slice(0, 2)).toEqual(['onRead', 'load']);
  });

  test('keeps a cause of its own as a branch', () => {
    const links = readChain(fail('below').push(new Error('top', { cause: new Error('own') })));
    expect(links.map(({ source, message }) => [source, message])).toEqual([
      [undefined, 'top'],
      ['cause', 'below'],
      ['ownCause', 'own'],
    ]);
  });

  test.each([
    ['a plain value', () => fail('low')],
    ['an error', () => fail(new Error('low'))],
    ['an error with data', () => fail(new Error('low')).attach({ id: 1 })],
  ])('that wraps %s below it does not list that twice', (_, make) => {
    const failure = make().mapError((cause) => new TraceableError('high', { cause }));
    expect(messages(failure)).toEqual(['high', 'low']);
  });

  test("joins a Traceable's data, and leaves any other `data` field alone", () => {
    const dataOf = (error: Error) => readChain(fail(error).attach({ b: 2 }))[0].data;
    expect(dataOf(new TraceableError('x', { data: { a: 1 } }))).toEqual({ a: 1, b: 2 });
    expect(dataOf(Object.assign(new Error(), { data: 'body' }))).toEqual({
      data: 'body',
      attached: { b: 2 },
    });
  });

  test('may be a DOMException', () => {
    const [link] = readChain(fail(new DOMException('stop', 'AbortError')).attach({ id: 1 }));
    expect(link).toMatchObject({ type: 'AbortError', message: 'stop', data: { code: 20, id: 1 } });
  });
});

describe('a plain value as a layer', () => {
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();

  test.each<[string, unknown, string, unknown]>([
    ['undefined', undefined, 'Failure: undefined', undefined],
    ['a symbol', Symbol('s'), 'Failure: Symbol(s)', undefined],
    ['an array', [1], 'Array: ', { value: [1] }],
    ['a tagged record', { _tag: 'Gone', name: 'x' }, 'Failure: Gone', { _tag: 'Gone', name_: 'x' }],
    ['a response', new Response('', { status: 503 }), 'Response: HTTP 503', expect.anything()],
    ['a revoked proxy', revoked.proxy, 'Failure: ', undefined],
  ])('may be %s', (_, value, title, data) => {
    const make = () => fail(value);
    expect(story(make())).toEqual([[title, 'make', data]]);
  });

  test('leads on to its own cause', () => {
    expect(messages(fail({ kind: 'db', cause: new Error('low') }))).toEqual(['db', 'low']);
  });

  test('has its secrets masked, like the data attached to it', () => {
    const failure = fail({ token: 'tok-12345' }).attach({ password: 'hunter22' });
    expect(JSON.stringify(readChain(failure, { redact: true }))).not.toMatch(/tok-1|hunter/);
  });
});

test('a fallback that fails keeps the failure that led to it, once', () => {
  const first = fail('cache');
  expect(messages(first.flatMapError(() => fail('disk')))).toEqual(['disk', 'cache']);
  expect(messages(first.flatMapError(() => first.push('disk')))).toEqual(['disk', 'cache']);
  expect(messages(first.flatMapError(() => fail('io').push('disk')))).toEqual([
    'disk',
    'cache',
    'io',
  ]);
});

test('a clean-up that fails keeps the failure that led to it', () => {
  const result = gen(function* () {
    try {
      yield* fail('write');
    } finally {
      yield* fail('close');
    }
  });
  expect(messages(result)).toEqual(['close', 'write']);
});

test('all keeps the layers of every failure', () => {
  const gather = () => all([fail('a').push('A'), ok(1), fail('b')]);
  const links = readChain(gather());
  expect(links.map(({ message, parentId }) => [message, parentId])).toEqual([
    ['2 of 3 results failed', undefined],
    ['A', 0],
    ['a', 1],
    ['b', 0],
  ]);
  expect(links[0]).toMatchObject({ aggregate: true, type: 'AggregateError' });
  expect(links[0].frames[0]?.function).toBe('gather');
});

test('an async layer remembers its place, though its function returned long before', async () => {
  const load = () => attempt(() => Promise.reject('offline'));
  const price = () => load().mapError(() => 'NO_PRICE');
  const quote = () => price().push('NO_QUOTE').attach({ id: 1 });
  const batch = () => AsyncResult.all([quote()]);
  expect(story(await batch())).toEqual([
    ['AggregateError: 1 of 1 results failed', 'batch', undefined],
    ['Failure: NO_QUOTE', 'quote', { id: 1 }],
    ['Failure: NO_PRICE', 'price', undefined],
    ['Failure: offline', 'load', undefined],
  ]);
});

test('a failure of thousands of layers keeps its root cause', () => {
  let failure = fail('root').push('again');
  for (let count = 0; count < 5000; count++) failure = failure.push('again');
  expect(rootCause(failure)).toBe('root');
});

test('results of two copies of the package work together', async () => {
  vi.resetModules();
  const other = await import('../src/index.js');
  expect(other.fail).not.toBe(fail);
  const theirs = other.fail('low').push('middle');
  expect(messages(await AsyncResult.from(theirs).push('top'))).toEqual(['top', 'middle', 'low']);
  expect(all([other.ok(1), ok(2)]).getOrThrow()).toEqual([1, 2]);
});
