import { fail } from '@causeline/result';
import { describe, expect, test } from 'vitest';
import { createFailures } from '../src/index.js';
import fc from 'fast-check';

class HttpError extends Error {
  readonly status: number = 500;
}
class NotFoundError extends HttpError {}
class CheckoutError extends Error {}
class SoldOutError extends Error {}

const wrapped = (cause: unknown) => new Error('wrapper', { cause });

function registry() {
  const failures = createFailures();
  failures.register(NotFoundError, { summary: 'not found' });
  failures.register(HttpError, { summary: 'http' });
  failures.register(CheckoutError, { summary: 'checkout' });
  failures.register(SoldOutError, { summary: 'sold out', kind: 'logical' });
  failures.register((value) => value === 'GONE', { summary: 'gone' });
  failures.register((value) => value instanceof HttpError && value.message === 'slow', {
    summary: 'slow',
  });
  return failures;
}

test('a registration fills in the failure, from the error that it knows', () => {
  const failures = createFailures();
  failures.register(HttpError, {
    kind: 'logical',
    summary: 'Request failed',
    message: ({ status }) => `Status ${status}`,
    data: ({ status }) => ({ status }),
  });
  const known = new HttpError();
  const error = wrapped(known);
  expect(failures.from(error)).toEqual({
    kind: 'logical',
    summary: 'Request failed',
    message: 'Status 500',
    data: { status: 500 },
    error,
    known,
    describe: expect.any(Function),
  });
});

test("what a registration leaves out is the error's own, until it is taken back", () => {
  const failures = createFailures();
  const unregister = failures.register(HttpError, {});
  const error = new HttpError('bad gateway');
  const own = { kind: 'exception', message: 'bad gateway', data: {} };
  expect(failures.from(error)).toMatchObject({ ...own, summary: 'HttpError' });
  unregister();
  expect(failures.from(error)).toMatchObject({
    ...own,
    summary: 'Unexpected error',
    known: undefined,
  });
});

describe('the most specific registration', () => {
  test.each<[string, unknown, string]>([
    ['a subclass beats its base', new NotFoundError(), 'not found'],
    ['a test beats a class', new NotFoundError('slow'), 'slow'],
    ['a deep cause is found', wrapped(wrapped(new HttpError())), 'http'],
    ['a plain cause is found', wrapped('GONE'), 'gone'],
    ['a layer of a result is found', fail('GONE').attach({ id: 1 }).push('TOP'), 'gone'],
    [
      'the outer of two unrelated errors wins',
      new CheckoutError('', { cause: new NotFoundError() }),
      'checkout',
    ],
    [
      'a cause of a subclass beats its wrapper',
      new HttpError('', { cause: new NotFoundError() }),
      'not found',
    ],
    [
      'members that are all logical are logical',
      new AggregateError([new SoldOutError(), wrapped(new SoldOutError())]),
      'sold out',
    ],
    [
      'an exception among members wins',
      new AggregateError([new SoldOutError(), new HttpError()]),
      'http',
    ],
    [
      'an unknown member is not hidden',
      new AggregateError([new SoldOutError(), new TypeError()]),
      'Unexpected error',
    ],
  ])('%s', (_, thrown, summary) => {
    expect(registry().from(thrown).summary).toBe(summary);
  });

  test('one for Error itself is the last resort', () => {
    const failures = registry();
    failures.register(Error, { summary: 'any' });
    const thrown = [wrapped(new HttpError()), wrapped('GONE'), wrapped(1)];
    expect(thrown.map((value) => failures.from(value).summary)).toEqual(['http', 'gone', 'any']);
  });

  test('the newer of two for one class wins', () => {
    const failures = registry();
    failures.register(HttpError, { summary: 'newer' });
    expect(failures.from(new HttpError()).summary).toBe('newer');
  });

  test('is the deepest subclass in a chain, whatever the order of registration', () => {
    const classes: (typeof HttpError)[] = [HttpError];
    for (let depth = 0; depth < 4; depth++) classes.push(class extends classes[depth]! {});
    const depths = fc.array(fc.nat(4), { minLength: 1, maxLength: 6 });
    fc.assert(
      fc.property(
        fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }),
        depths,
        (order, chain) => {
          const failures = createFailures();
          for (const depth of order) failures.register(classes[depth]!, { data: { depth } });
          const thrown = chain.reduce<unknown>(
            (cause, depth) => new classes[depth]!('', { cause }),
            undefined,
          );
          expect(failures.from(thrown).data).toEqual({ depth: Math.max(...chain) });
        },
      ),
    );
  });
});

describe('the text for end users', () => {
  test('follows the locale that is asked for, or else the present one', () => {
    let locale = 'de';
    const failures = createFailures({
      locale: () => locale,
      generic: (asked) => ({ title: 'generic', description: asked }),
    });
    failures.register(HttpError, {
      descriptor: ({ status }, asked) => ({ title: `${status}`, description: asked }),
    });
    const failure = failures.from(new HttpError());
    expect(failure.describe('fr')).toEqual({ title: '500', description: 'fr' });
    locale = 'it';
    expect(failure.describe().description).toBe('it');
    expect(failures.from('other').describe()).toEqual({ title: 'generic', description: 'it' });
  });

  test('is the same for anything that has no descriptor', () => {
    const { from } = registry();
    const thrown = fc.oneof(
      fc.anything({ withNullPrototype: true, withBigInt: true }),
      fc.string().map((text) => new HttpError(text)),
    );
    fc.assert(
      fc.property(thrown, (value) => {
        expect(from(value).describe()).toEqual({
          title: 'Something went wrong',
          description: 'An unexpected error occurred. Please try again.',
        });
      }),
    );
  });
});

test.each<[() => unknown, string]>([
  [
    () => createFailures({ locale: 1 as never }),
    '"locale" must be a non-empty string, or a function',
  ],
  [() => registry().register('HttpError' as never), 'pass a class, a test, or a family'],
  [() => registry().register(HttpError, { kind: 'bug' as never }), "'exception' or 'logical'"],
  [
    () => registry().register(HttpError, { descriptor: { title: 'x' } as never }),
    '{ title, description }',
  ],
  [() => registry().onFailure(undefined as never), 'pass a function'],
])('wrong use %# says what to do', (use, advice) => {
  expect(use).toThrow(advice);
});
