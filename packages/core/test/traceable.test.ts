import { describe, expect, test } from 'vitest';
import { TraceableError, TraceableException, isTraceable, readChain } from '../src/index.js';

describe.each([TraceableError, TraceableException])('%o', (Traceable) => {
  test('is an Error with the native cause', () => {
    const cause = new TypeError('bad');
    const error = new Traceable('failed', { cause });
    expect(error).toBeInstanceOf(Error);
    expect([error.cause, error.causeError, error.causeStackTrace]).toEqual([
      cause,
      cause,
      cause.stack,
    ]);
    expect(error.stack).toMatch(new RegExp(`^${Traceable.name}: failed\n +at .*traceable.test.ts`));
  });

  test('prints with its cause', () => {
    const print = (cause) => String(new Traceable('failed', { cause }));
    expect(print(new TypeError('bad'))).toBe(
      `${Traceable.name}: failed (Caused by: TypeError: bad)`,
    );
    expect(print('timeout')).toBe(`${Traceable.name}: failed (Caused by: timeout)`);
    expect(print({ status: 503 })).toBe(`${Traceable.name}: failed (Caused by: {"status":503})`);
    expect(print(undefined)).toBe(`${Traceable.name}: failed`);
  });

  test("takes a subclass's name, a given name, or an assigned one", () => {
    class PaymentError extends Traceable {}
    const assigned = Object.assign(new PaymentError('x'), { name: 'Assigned' });
    const errors = [new PaymentError('x'), new PaymentError('x', { name: 'Given' }), assigned];
    expect(errors.map(({ name }) => name)).toEqual(['PaymentError', 'Given', 'Assigned']);
  });

  test('keeps its name through structuredClone in the stack', () => {
    expect(structuredClone(new Traceable('x')).stack).toMatch(`${Traceable.name}: x`);
  });
});

test("the cause's stack is read only when asked for", () => {
  let reads = 0;
  const error = new TraceableError('x', {
    cause: {
      get stack() {
        return `read ${++reads}`;
      },
    },
  });
  expect(reads).toBe(0);
  expect(error.causeStackTrace).toBe('read 1');
});

test('causeStackTrace lends frames only to a cause that has none', () => {
  const causeStackTrace = 'Error\n    at query (/app/db.js:4:2)';
  const framesOfCause = (cause) =>
    readChain(new TraceableError('x', { cause, causeStackTrace }))[1].frames;
  expect(framesOfCause('timeout')).toEqual([
    {
      text: 'at query (/app/db.js:4:2)',
      function: 'query',
      file: '/app/db.js',
      line: 4,
      column: 2,
    },
  ]);
  expect(framesOfCause(new Error('own'))[0].file).toMatch('traceable.test.ts');
});

test('a bug and an expected failure can be told apart', () => {
  expect(new TraceableException('x')).not.toBeInstanceOf(TraceableError);
  expect(new TraceableError('x')).not.toBeInstanceOf(TraceableException);
});

test('isTraceable goes by shape', () => {
  const values = [
    new TraceableError(),
    { causeError: 0, causeStackTrace: undefined },
    new Error('x'),
    null,
    'x',
  ];
  expect(values.map(isTraceable)).toEqual([true, true, false, false, false]);
});

describe('toString', () => {
  const chainOf = (length) =>
    Array.from({ length }).reduce((cause, _, at) => new TraceableError(`${at}`, { cause }), 'root');

  test('nests every cause, through errors of any class', () => {
    const cause = new TypeError('b', { cause: new TraceableException('c', { cause: 0 }) });
    expect(String(new TraceableError('a', { cause }))).toBe(
      'TraceableError: a (Caused by: TypeError: b (Caused by: TraceableException: c (Caused by: 0)))',
    );
  });

  test("follows a Traceable of the app's own making", () => {
    const cause = Object.assign(new Error('b'), { causeError: 'c', causeStackTrace: undefined });
    expect(String(new TraceableError('a', { cause }))).toContain('b (Caused by: c)');
  });

  test('leaves out the middle of a long chain, and counts it', () => {
    expect(String(chainOf(20))).not.toContain('more');
    const causes = String(chainOf(5000)).split(' (Caused by: ').slice(1);
    expect(causes).toHaveLength(20);
    expect(causes.slice(-2)).toEqual(['… 4981 more', `root${')'.repeat(20)}`]);
  });

  test('ends at a cycle, at causes without end, and in a long message', () => {
    const first = new TraceableError('a');
    first.cause = new Error('b', { cause: first });
    expect(String(first)).toBe('TraceableError: a (Caused by: Error: b)');

    const endless = () =>
      Object.defineProperty({ message: 'x'.repeat(5000) }, 'cause', { get: endless });
    expect(String(new TraceableError('a', { cause: endless() })).length).toBeLessThan(21_000);
  });
});
