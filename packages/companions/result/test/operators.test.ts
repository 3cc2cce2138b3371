import { describe, expect, test, vi } from 'vitest';
import { AsyncResult, type Result, all, attempt, fail, gen, isResult, ok } from '../src/index.js';

const good: Result<number, string> = ok(2);
const bad: Result<number, string> = fail('no');

describe.each([
  ['Result', (result: typeof good) => result],
  ['AsyncResult', (result: typeof good) => AsyncResult.from(result) as unknown as typeof good],
])('%s', (_, lift) => {
  test.each<[string, (result: typeof good) => unknown, unknown, unknown]>([
    [
      'fold',
      (r) =>
        r.fold(
          (n) => n + 1,
          (e) => `${e}!`,
        ),
      3,
      'no!',
    ],
    ['map', (r) => r.map((n) => n * 2), ok(4), fail('no')],
    ['mapError', (r) => r.mapError((e) => e.length + 5), ok(2), fail(7)],
    ['flatMap to a success', (r) => r.flatMap((n) => ok(n + 1)), ok(3), fail('no')],
    ['flatMap to a failure', (r) => r.flatMap((n) => fail(n)), fail(2), fail('no')],
    ['flatMapError to a success', (r) => r.flatMapError((e) => ok(e)), ok(2), ok('no')],
    ['flatMapError to a failure', (r) => r.flatMapError((e) => fail([e])), ok(2), fail(['no'])],
    ['recover', (r) => r.recover((e) => `${e}?`), ok(2), ok('no?')],
    ['swap', (r) => r.swap(), fail(2), ok('no')],
    ['replace', (r) => r.replace('x'), ok('x'), fail('no')],
    ['push', (r) => r.push('x'), ok(2), fail('x')],
    ['attach', (r) => r.attach({ id: 1 }), ok(2), fail('no')],
    ['getOrNull', (r) => r.getOrNull(), 2, null],
    ['getOrElse', (r) => r.getOrElse((e) => `${e}.`), 2, 'no.'],
    ['getOrDefault', (r) => r.getOrDefault(9), 2, 9],
    ['errorOrNull', (r) => r.errorOrNull(), null, 'no'],
  ])('%s', async (_, operate, ofGood, ofBad) => {
    // Spread, since a matcher would compare two results as iterables.
    const plain = (value: unknown) => (isResult(value) ? { ...value } : value);
    expect(plain(await operate(lift(good)))).toEqual(plain(ofGood));
    expect(plain(await operate(lift(bad)))).toEqual(plain(ofBad));
  });

  test('getOrThrow', async () => {
    expect(await lift(good).getOrThrow()).toBe(2);
    await expect(async () => lift(bad).getOrThrow()).rejects.toThrow('no');
  });

  test('a function that throws is a bug, and is not turned into a failure', async () => {
    const bug = new Error('bug');
    const broken = () => {
      throw bug;
    };
    await expect(async () => lift(good).map(broken)).rejects.toBe(bug);
  });
});

test('the operators of an AsyncResult wait for async functions', async () => {
  const result = await AsyncResult.from(Promise.resolve(ok(1)))
    .map(async (n) => n + 1)
    .flatMap(async (n) => fail(n + 1))
    .mapError(async (n) => n + 1)
    .flatMapError((n) => AsyncResult.from(fail(n + 1)))
    .recover(async (n) => n + 1);
  expect(result.getOrThrow()).toBe(6);
});

test("results compare by content in a user's test", () => {
  expect(ok(1)).toEqual(ok(1));
  expect(ok(1)).not.toEqual(ok(2));
  expect(fail('a')).toEqual(fail('a'));
  expect(fail('a')).not.toEqual(fail('b'));
});

test('isResult is not taken in by the shape of one', () => {
  const values = [ok(), fail(1), { ok: true, value: 1 }, new Response(), null];
  expect(values.map(isResult)).toEqual([true, true, false, false, false]);
});

describe('attempt', () => {
  test('gives what a function returns or throws', () => {
    expect(attempt(() => 1).getOrThrow()).toBe(1);
    expect(attempt(() => JSON.parse('{')).errorOrNull()).toBeInstanceOf(SyntaxError);
  });

  test('gives what a promise or an async function settles with', async () => {
    expect(await attempt(async () => 1).getOrThrow()).toBe(1);
    expect({ ...(await attempt(Promise.reject(undefined))) }).toEqual({ ok: false });
  });

  test('refuses a value that was computed already', () => {
    expect(() => attempt(1 as never)).toThrow('pass a function or a promise');
  });
});

describe('all', () => {
  test('gives every value, or every error, in order', () => {
    expect(all([]).getOrThrow()).toEqual([]);
    expect(all([ok(1), ok('a')]).getOrThrow()).toEqual([1, 'a']);
    expect(all([fail('a'), ok(1), fail('b')]).errorOrNull()).toEqual(['a', 'b']);
  });

  test('waits for results that are still to come', async () => {
    const late = attempt(Promise.resolve(1));
    expect(await AsyncResult.all([late, ok(2)]).getOrThrow()).toEqual([1, 2]);
    expect(await AsyncResult.all([late.swap(), fail(2)]).errorOrNull()).toEqual([1, 2]);
    expect(() => all([late as never])).toThrow('use AsyncResult.all');
  });
});

describe('gen', () => {
  test('returns a result or a plain value', () => {
    const sum = gen(function* () {
      return (yield* good) + (yield* ok(3));
    });
    const refused = gen(function* () {
      return fail(yield* good);
    });
    expect([sum.getOrThrow(), refused.errorOrNull()]).toEqual([5, 2]);
  });

  test('ends at the first failure, with that very failure, and cleans up', () => {
    const [later, cleanUp] = [vi.fn(), vi.fn()];
    const result = gen(function* () {
      try {
        later(yield* bad);
      } finally {
        cleanUp();
      }
    });
    expect(result).toBe(bad);
    expect([later.mock.calls.length, cleanUp.mock.calls.length]).toEqual([0, 1]);
  });

  test('mixes sync and async steps, and waits for an async clean-up', async () => {
    const seen: unknown[] = [];
    const result = await gen(async function* () {
      try {
        seen.push(yield* good, yield* attempt(async () => 3));
        seen.push(yield* AsyncResult.from(bad));
      } finally {
        seen.push(yield* attempt(async () => 'closed'));
      }
    });
    expect(result).toBe(bad);
    expect(seen).toEqual([2, 3, 'closed']);
  });

  test('says what is wrong with a missing star or a plain function', () => {
    const starless = function* () {
      yield good as never;
    };
    expect(() => gen(starless)).toThrow('with the star');
    expect(() => gen((() => 1) as never)).toThrow('pass a generator function');
  });
});
