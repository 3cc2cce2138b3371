import { readerFor } from '@causeline/core/for-adapters';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { masked } from '../src/integration/mask.js';
import { maskBreadcrumbs } from '../src/server/breadcrumbs.js';

const SECRET = 'k7Qx-92ab';

const redactorOf = (read, secret) =>
  read(Object.assign(new Error('refused'), secret && { password: secret })).redactor;

test('a breadcrumb that was harmless is masked once a later error shows it to hold a secret', () => {
  const read = readerFor({});
  const crumbs = () => [{ timestamp: 1, message: `tried ${SECRET}` }];

  expect(maskBreadcrumbs(crumbs(), redactorOf(read))).toEqual(crumbs());
  expect(maskBreadcrumbs(crumbs(), redactorOf(read, SECRET))).toEqual([
    { timestamp: 1, message: 'tried [redacted]' },
  ]);
});

test('a change that a hook makes to one event does not pass for harmless in the next', () => {
  const redactor = redactorOf(readerFor({}));
  const [sent] = maskBreadcrumbs([{ timestamp: 1, data: { page: 2 } }], redactor);
  sent.data.token = SECRET;

  expect(maskBreadcrumbs([sent], redactor)).toEqual([
    { timestamp: 1, data: { page: 2, token: '[redacted]' } },
  ]);
});

test("an event never holds the app's own object, which may gain a secret before a retry", () => {
  const redactor = redactorOf(readerFor({}));
  const data = { page: 2 };
  const events = [1, 2].map(() => maskBreadcrumbs([{ timestamp: 1, data }], redactor));
  data.password = SECRET;

  expect(JSON.stringify(events)).not.toContain(SECRET);
});

test('what earlier events held never changes how an event is masked', () => {
  const text = fc.constantFrom('cart', SECRET, `/pay?token=${SECRET}`, '--password', 'password');
  const value = fc.oneof(
    text,
    fc.constantFrom(2, 4242424242424242),
    fc.array(text, { maxLength: 2 }),
  );
  const data = fc.dictionary(fc.constantFrom('url', 'token', 'key', 'value', 'valueOf'), value, {
    noNullPrototype: true,
  });
  const crumb = fc.record({ timestamp: fc.nat(1), message: text, data }, { noNullPrototype: true });
  const event = fc.tuple(fc.array(fc.nat(3)), fc.constantFrom(undefined, SECRET, 'cart'));

  fc.assert(
    fc.property(fc.array(crumb, { minLength: 4 }), fc.array(event), (pool, events) => {
      const read = readerFor({});
      for (const [picks, secret] of events) {
        const crumbs = picks.map((index) => structuredClone(pool[index]));
        const redactor = redactorOf(read, secret);
        expect(maskBreadcrumbs(crumbs, redactor)).toEqual(masked(crumbs, redactor));
      }
    }),
  );
});
