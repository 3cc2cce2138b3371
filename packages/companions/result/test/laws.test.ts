import { readChain } from '@causeline/core';
import { expect, test } from 'vitest';
import { AsyncResult, type Result, fail, gen, ok } from '../src/index.js';
import fc from 'fast-check';

type Sample = Result<number, string>;

const word = fc.stringMatching(/^[a-z]{1,6}$/);
const result: fc.Arbitrary<Sample> = fc.oneof(
  fc.integer().map((value) => ok(value)),
  fc
    .tuple(word, fc.array(word, { maxLength: 2 }))
    .map(([root, above]) => above.reduce<Sample>((below, error) => below.push(error), fail(root))),
);
const step = fc.func(result);
const change = fc.func(fc.integer());

/** All that can be told of a result but its frames. */
const seen = (sample: Result<unknown>) =>
  sample.ok
    ? { value: sample.value }
    : {
        error: sample.error,
        layers: readChain(sample).map(({ message, data }) => [message, data]),
      };

function expectSame(left: Result<unknown>, right: Result<unknown>): void {
  expect(seen(left)).toEqual(seen(right));
}

test('map keeps identity and composition', () => {
  fc.assert(
    fc.property(result, change, change, (r, f, g) => {
      expectSame(
        r.map((x) => x),
        r,
      );
      expectSame(
        r.map(f).map(g),
        r.map((x) => g(f(x))),
      );
    }),
  );
});

test('flatMap has ok as its identity, and is associative', () => {
  fc.assert(
    fc.property(fc.integer(), result, step, step, (x, r, f, g) => {
      expectSame(ok(x).flatMap(f), f(x));
      expectSame(r.flatMap(ok), r);
      expectSame(
        r.flatMap(f).flatMap(g),
        r.flatMap((y) => f(y).flatMap(g)),
      );
    }),
  );
});

test('mapError keeps identity, and composition as far as the top error goes', () => {
  fc.assert(
    fc.property(result, change, change, (r, f, g) => {
      expectSame(
        r.mapError((e) => e),
        r,
      );
      expect(r.mapError(f).mapError(g).errorOrNull()).toBe(
        r.mapError((e) => g(f(e))).errorOrNull(),
      );
    }),
  );
});

test('two swaps give back the value or the error', () => {
  fc.assert(fc.property(result, (r) => void expect({ ...r.swap().swap() }).toEqual({ ...r })));
});

test('gen is flatMap without the nesting', () => {
  fc.assert(
    fc.property(result, step, (r, f) => {
      const flat = gen(function* () {
        return yield* f(yield* r);
      });
      expectSame(flat, r.flatMap(f));
    }),
  );
});

test('any run of operators, sync or async, leaves the layers that a plain list would hold', async () => {
  const operator = fc.constantFrom('push', 'mapError', 'flatMapError', 'attach', 'map');
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(operator, fc.boolean())), async (operators) => {
      const model: [string, object | undefined][] = [['root', undefined]];
      let sync: Result<unknown> = fail('root');
      let async = AsyncResult.from(sync) as unknown as Result<unknown>;
      operators.forEach(([name, asError], index) => {
        const message = `layer ${index}`;
        const error = asError ? new Error(message) : message;
        const apply = (r: Result<unknown>): Result<unknown> => {
          if (name === 'map') return r.map(String);
          if (name === 'attach') return r.attach({ [message]: index });
          if (name === 'push') return r.push(error);
          return name === 'mapError' ? r.mapError(() => error) : r.flatMapError(() => fail(error));
        };
        [sync, async] = [apply(sync), apply(async)];
        if (name === 'attach') model[0]![1] = { ...model[0]![1], [message]: index };
        else if (name !== 'map') model.unshift([message, undefined]);
      });
      expect([seen(sync).layers, seen(await async).layers]).toEqual([model, model]);
    }),
  );
});
