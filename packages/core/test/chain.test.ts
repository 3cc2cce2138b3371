import { Socket } from 'node:net';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { TraceableError, findCause, readChain, rootCause } from '../src/index.js';
import { line, rootLink, total } from './errors.js';

const shape = (value, options) =>
  readChain(value, options).map(({ parentId, source, message }) => [parentId, source, message]);
const withFields = (fields, message = 'x') => Object.assign(new Error(message), fields);

describe('what counts as a link', () => {
  test('a 12-link chain arrives whole and unmarked', () => {
    const links = readChain(line(12));
    expect(links.map(({ id, parentId }) => [id, parentId])).toEqual(
      links.map((_, id) => [id, id ? id - 1 : undefined]),
    );
    expect([links.length, total(links), links[11].type]).toEqual([12, 12, 'RangeError']);
  });

  test.each([
    ['timeout', 'string', 'timeout'],
    ['', 'string', '(empty)'],
    [0, 'number', '0'],
    [false, 'boolean', 'false'],
    [null, 'null', 'null'],
  ])('a cause of %j is a link with no invented frames', (cause, type, message) => {
    expect(readChain(new Error('x', { cause }))[1]).toEqual({
      id: 1,
      parentId: 0,
      source: 'cause',
      type,
      message,
      frames: [],
      synthetic: true,
    });
  });

  test('a cause of undefined is no cause', () => {
    expect(readChain(new Error('x', { cause: undefined }))).toHaveLength(1);
  });

  test('the walk goes on below a plain object', () => {
    const links = readChain(
      new Error('x', { cause: { status: 503, cause: new TypeError('root') } }),
    );
    expect(links.slice(1)).toMatchObject([
      {
        type: 'Object',
        message: '{"status":503}',
        data: { status: 503 },
        frames: [],
        synthetic: true,
      },
      { type: 'TypeError', message: 'root', parentId: 1 },
    ]);
  });

  test('cause may be a method, and causeError may stand alone', () => {
    const root = new Error('root');
    const verror = withFields({
      inner: root,
      cause() {
        return this.inner;
      },
    });
    expect(shape(verror)[1]).toEqual([0, 'cause', 'root']);
    expect(shape(withFields({ causeError: 0 }))[1]).toEqual([0, 'causeError', '0']);
  });

  test('any own property that holds an error is one, listed once', () => {
    const driver = new Error('driver');
    const links = readChain(withFields({ parent: driver, original: driver, constraint: 'pk' }));
    expect(links).toMatchObject([
      { data: { constraint: 'pk', original: '[Listed above]' } },
      { source: 'parent' },
    ]);
  });

  test('a SuppressedError has both, whatever they are', () => {
    const error = withFields({
      name: 'SuppressedError',
      error: new Error('dispose'),
      suppressed: 'body',
    });
    expect(shape(error).slice(1)).toEqual([
      [0, 'error', 'dispose'],
      [0, 'suppressed', 'body'],
    ]);
  });

  test('a renamed aggregate with a cause in one member is a tree', () => {
    class BatchError extends AggregateError {
      name = 'BatchError';
    }
    const error = new BatchError([new Error('a', { cause: new Error('deep') }), 'b'], 'batch');
    expect(shape(error)).toEqual([
      [undefined, undefined, 'batch'],
      [0, 'errors[0]', 'a'],
      [1, 'cause', 'deep'],
      [0, 'errors[1]', 'b'],
    ]);
    expect(readChain(error).map(({ aggregate }) => aggregate)).toEqual([
      true,
      undefined,
      undefined,
      undefined,
    ]);
  });

  test('a thrown list of errors is an aggregate', () => {
    expect(readChain([new Error('a', { cause: 'deep' }), 'b'])).toMatchObject([
      { type: 'Array', message: 'Error: a; string: b', aggregate: true, synthetic: true },
      { source: 'errors[0]', message: 'a' },
      { message: 'deep' },
      { source: 'errors[1]' },
    ]);
  });

  test("a validation error's plain records are data", () => {
    const errors = [{ path: 'email', message: 'is required' }];
    expect(readChain(withFields({ errors }))).toEqual([
      expect.objectContaining({ data: { errors } }),
    ]);
    expect(readChain(withFields({ errors }))[0].aggregate).toBeUndefined();
  });

  test('an error from another realm is read like a local one', () => {
    const links = readChain(
      runInNewContext('new TypeError("outer", { cause: new AggregateError(["a"], "inner") })'),
    );
    expect(links.map(({ type, synthetic }) => [type, synthetic])).toEqual([
      ['TypeError', undefined],
      ['AggregateError', undefined],
      ['string', true],
    ]);
    expect(links[0].frames.length).toBeGreaterThan(0);
  });
});

describe('titles', () => {
  test.each([
    [undefined, 'undefined', 'undefined'],
    [Symbol('stop'), 'symbol', 'Symbol(stop)'],
    [10n, 'bigint', '10'],
    [{ code: -32000, message: 'x' }, 'Object', 'x'],
    [{ name: 'HttpError', message: 'x' }, 'HttpError', 'x'],
    [['a', 1], 'Array', '["a",1]'],
    [Object.assign(Object.create(null), { a: 1 }), 'Object', '{"a":1}'],
    [new Response('', { status: 503, statusText: 'Busy' }), 'Response', 'HTTP 503 Busy'],
    [new Event('error'), 'Event', 'error event'],
    [function retry() {}, 'function', 'retry'],
  ])('%o is described by its own content', (value, type, message) => {
    expect(readChain(value)).toEqual([
      expect.objectContaining({ type, message, frames: [], synthetic: true }),
    ]);
  });

  test("a DOMException's name is its type, and its code is data", () => {
    expect(readChain(new DOMException('stop', 'AbortError'))[0]).toMatchObject({
      type: 'AbortError',
      message: 'stop',
      data: { code: 20 },
    });
  });

  test('a subclass that sets no name goes by its class', () => {
    class DatabaseError extends Error {}
    expect(readChain(new DatabaseError('x'))[0].type).toBe('DatabaseError');
  });

  test('an aggregate with no message is named by its code, or else its members', () => {
    const members = [new Error('::1'), new Error('127.0.0.1')];
    expect(
      readChain(Object.assign(new AggregateError(members), { code: 'ECONNREFUSED' }))[0].message,
    ).toBe('ECONNREFUSED');
    expect(readChain(new AggregateError(members))[0].message).toBe('Error: ::1; Error: 127.0.0.1');
  });
});

describe('values that fight back', () => {
  test('a cycle ends, marked', () => {
    const error = new Error('x');
    error.cause = error;
    error.data = error;
    error.nested = { error };
    expect(readChain(error)).toEqual([
      expect.objectContaining({
        data: { cause: '[Listed above]', data: '[Listed above]', nested: { error: '[Circular]' } },
      }),
    ]);
  });

  test('a getter that makes causes for ever ends, marked', () => {
    const endless = () => ({
      message: 'more',
      get cause() {
        return endless();
      },
    });
    const links = readChain(endless());
    expect([links.length, links.at(-1).truncated]).toEqual([50, true]);
  });

  test('a getter that throws costs only its own field', () => {
    const error = withFields({ code: 'E1' }, 'kept');
    for (const key of ['bad', 'cause', 'stack'])
      Object.defineProperty(error, key, {
        enumerable: true,
        get: () => {
          throw new Error('no');
        },
      });
    expect(readChain(error)).toEqual([
      {
        id: 0,
        type: 'Error',
        message: 'kept',
        frames: [],
        data: { code: 'E1', bad: '[Unreadable]' },
      },
    ]);
  });

  test('a revoked Proxy is a link, a member or a field like any other', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const links = readChain(
      Object.assign(new AggregateError([proxy, new Error('b')], 'x'), { field: proxy }),
    );
    expect(links.map(({ type }) => type)).toEqual(['AggregateError', 'Object', 'Error']);
    expect(readChain(proxy)).toHaveLength(1);
  });

  test('a __proto__ key is data, and pollutes nothing', () => {
    const [{ data }] = readChain(
      Object.freeze(withFields({ body: JSON.parse('{"__proto__":{"admin":true}}') })),
    );
    expect(JSON.stringify(data)).toBe('{"body":{"__proto__":{"admin":true}}}');
    expect([data.body.admin, {}.admin]).toEqual([undefined, undefined]);
  });
});

describe('limits', () => {
  test.each([51, 2000, 10_000])('%i links keep both ends, and the gap is counted', (length) => {
    const links = readChain(line(length));
    expect([links.length, links[0].message, links[49].message, total(links)]).toEqual([
      50,
      'link 1',
      'root',
      length,
    ]);
    expect(links.filter((link) => link.omittedAbove)).toEqual([
      expect.objectContaining({ id: 25, omittedAbove: length - 50 }),
    ]);
  });

  test('the smallest report is the thrown error and its root cause', () => {
    expect(readChain(line(9), { maxLinks: 2 })).toMatchObject([
      { message: 'link 1' },
      { message: 'root', parentId: 0, omittedAbove: 7 },
    ]);
  });

  test.each([
    [
      'equal errors',
      () => Array.from({ length: 999 }, () => new Error('same', { cause: 'why' })),
      4,
    ],
    ['one error', () => Array(999).fill(new Error('same')), 3],
  ])('999 times %s and one other arrive as two kinds', (_, members, length) => {
    const links = readChain(new AggregateError([...members(), new TypeError('other')]));
    expect(links).toHaveLength(length);
    expect([links[1], links.at(-1)]).toMatchObject([
      { message: 'same', count: 999 },
      { message: 'other' },
    ]);
  });

  test('a member of another kind is preferred to more of one kind', () => {
    const members = Array.from({ length: 999 }, (_, id) => new Error(`row ${id} failed`));
    const links = readChain(
      new Error('top', {
        cause: new AggregateError([...members, new TypeError('other')], 'batch'),
      }),
    );
    expect(links.map(({ message }) => message)).toEqual(
      expect.arrayContaining(['top', 'batch', 'row 0 failed', 'other']),
    );
    expect([links.length, total(links)]).toEqual([50, 1002]);
  });

  test('members past the walk are counted without being read', () => {
    const [aggregate] = readChain(
      Object.defineProperty(new AggregateError([]), 'errors', { value: Array(4e9) }),
    );
    expect(aggregate).toMatchObject({ truncated: true, omittedBelow: 4e9 - 10_000 });
  });

  test('a 5 MB message is cut on a character boundary, and the cut is counted', () => {
    const message = '😀'.repeat(2_500_000);
    const [link] = readChain(new Error(message));
    const [, head, count] = /^(.*)… \[(\d+) more characters\]$/.exec(link.message);
    expect([link.message.length <= 8192, head.isWellFormed(), head.length + Number(count)]).toEqual(
      [true, true, message.length],
    );
    expect(link.frames[0].file).toMatch('chain.test.ts');
  });

  test('frames past 50 are counted', () => {
    const stack = `Error: x${'\n    at f (/a.js:1:1)'.repeat(80)}`;
    const [{ frames, omittedFrames }] = readChain(withFields({ stack }));
    expect([frames.length, omittedFrames]).toEqual([50, 30]);
  });

  test('data keeps short scalars first, within 2 KiB', () => {
    const rows = Array.from({ length: 500 }, (_, id) => ({ id }));
    const [{ data }] = readChain(
      withFields({ html: 'é"'.repeat(9000), rows, status: 502, response: { code: 'E1' } }),
    );
    expect(data).toMatchObject({
      status: 502,
      response: { code: 'E1' },
      html: expect.stringMatching(/^é".*more characters\]$/),
    });
    expect(Buffer.byteLength(JSON.stringify(data))).toBeLessThanOrEqual(2048);
  });

  test('data goes three deep, and only names what is live or bulky', () => {
    const fields = {
      a: { b: { c: 1, d: { e: 1 } } },
      socket: new Socket(),
      buffer: Buffer.from('x'),
      node: { nodeType: 1 },
      cache: new Set(Array(2000).keys()),
    };
    expect(readChain(withFields(fields))[0].data).toEqual({
      a: { b: { c: 1, d: '[Object]' } },
      socket: '[Socket]',
      buffer: '[Buffer]',
      node: '[Object]',
      cache: '[Set]',
    });
  });

  test('data that JSON cannot hold becomes something that it can', () => {
    const data = {
      at: new Date(0),
      big: 1n,
      nan: NaN,
      url: new URL('http://a/b'),
      set: new Set([1]),
      map: new Map([['k', 2]]),
      gone: undefined,
    };
    expect(readChain(new TraceableError('x', { data }))[0].data).toEqual({
      at: '1970-01-01T00:00:00.000Z',
      big: '1',
      nan: 'NaN',
      url: 'http://a/b',
      set: [1],
      map: { k: 2 },
    });
  });

  test('a wrong option is named', () => {
    expect(() => readChain('x', { maxLinks: 1 })).toThrow(
      '"maxLinks" must be a whole number, 2 or more',
    );
  });
});

describe('rootCause and findCause', () => {
  class DatabaseError extends Error {}
  const root = Object.assign(new DatabaseError('down'), { code: 'E1' });
  const error = new AggregateError([line(3000, root), new SyntaxError('other')]);

  test('rootCause gives the value itself', () => {
    expect(rootCause(error)).toBe(root);
    expect([rootCause(new Error('x', { cause: 0 })), rootCause('x')]).toEqual([0, 'x']);
    expect(rootLink(readChain(error)).message).toBe('down');
  });

  test('findCause takes a class, an old-style constructor or a predicate', () => {
    function LegacyError() {}
    LegacyError.prototype = Object.create(Error.prototype);
    const legacy = new LegacyError();
    expect(findCause(error, DatabaseError)).toBe(root);
    expect(findCause(error, SyntaxError).message).toBe('other');
    expect(findCause(new Error('x', { cause: legacy }), LegacyError)).toBe(legacy);
    expect(
      findCause(error, function (cause) {
        return cause.code === 'E1';
      }),
    ).toBe(root);
    expect(findCause(error, URIError)).toBeUndefined();
    expect(() => findCause(error, 'E1')).toThrow('pass a class or a predicate');
  });
});
