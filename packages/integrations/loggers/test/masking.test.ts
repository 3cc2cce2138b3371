import { format } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readFailure } from '../src/failure.js';
import { findErrors } from '../src/find.js';
import { fill, maskMessage } from '../src/message.js';

const SECRET = 'hunter2-Xq7';
const failure = (): Error => new Error(`No route to postgres://app:${SECRET}@db`);

const word = fc.stringMatching(/^[b-d]{1,5}$/);
const steps = (maxLength: number) => fc.array(fc.option(word), { maxLength });

/** Puts a value in a list for each null, and under each word. */
function bury(value: unknown, path: (string | null)[]): unknown {
  return path.reduce((inner, key) => (key ? { a: 1, [key]: inner } : ['a', inner]), value);
}

test('an error is found up to three levels down, and JSON holds none', () => {
  fc.assert(
    fc.property(steps(3), fc.jsonValue(), (path, json) => {
      const error = failure();
      expect(findErrors(['text', json, bury(error, path)])).toEqual([error]);
    }),
  );
});

test('a getter that throws, or a revoked proxy, is no error and no failure', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const fields = {
    get broken(): never {
      throw new Error('no');
    },
  };

  expect([findErrors([proxy]), findErrors([fields])]).toEqual([undefined, undefined]);
  expect(readFailure([failure()], []).mask({ fields })).toEqual({ fields: '[Unreadable]' });
});

test("an error's secret is masked at any depth, as text or in another error", () => {
  fc.assert(
    fc.property(steps(40), fc.boolean(), (path, isText) => {
      const { mask } = readFailure([failure()], []);
      const value = bury(isText ? `it was ${SECRET}` : failure(), path);
      expect(JSON.stringify(mask(value))).not.toContain(SECRET);
    }),
  );
});

test('what holds no secret stays the same object', () => {
  const leaf = fc.oneof(word, fc.nat(9999), fc.date(), fc.constant(Buffer.from('a')));
  fc.assert(
    fc.property(steps(10), leaf, (path, inner) => {
      const value = bury(inner, path);
      expect(readFailure([failure()], []).mask(value)).toBe(value);
    }),
  );
});

test('a masked message is filled in as the whole text would be masked', () => {
  const parts = fc.array(
    fc.constantFrom<[string, ...unknown[]]>(
      ['sale'],
      ['%d', 7],
      ['%s', 'ada'],
      ['%s', SECRET],
      ['password=%s', 'swordfish'],
      ['%j', { id: 7 }],
      [SECRET],
    ),
    { minLength: 1 },
  );
  fc.assert(
    fc.property(parts, (chosen) => {
      const template = chosen.map(([text]) => text).join(' ');
      const args = chosen.flatMap(([, ...values]) => values);
      const { mask } = readFailure([failure()], []);

      expect(fill(template, args)).toEqual([format(template, ...args), args.length]);
      expect(format(...maskMessage(template, args, mask))).toBe(mask(format(template, ...args)));
    }),
  );
});

test("a logged field stays though it was bound to the query, unless it is the error's own", () => {
  const error = Object.assign(new Error('No'), {
    sql: 'select ?, ?',
    params: ['Blue mug', 'Ada L'],
    row: 'Ada L',
  });
  const fields = { title: 'Blue mug', row: error.row };
  expect(readFailure([error], [fields]).mask(fields)).toEqual({ ...fields, row: '[redacted]' });
});
