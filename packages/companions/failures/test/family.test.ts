import { readChain } from '@causeline/core';
import { fail } from '@causeline/result';
import { expect, test } from 'vitest';
import { createFailures, defineFailures } from '../src/index.js';
import { startReporter } from './reporter.js';

const Payment = defineFailures('PaymentError', {
  DECLINED: {
    kind: 'logical',
    message: (data: { last4: string }) => `Card ${data.last4.trim()} was declined`,
    descriptor: ({ data }, locale) => ({ title: locale, description: data.last4 }),
  },
  DOWN: {},
});
const declined = () => Payment.DECLINED({ data: { last4: '4242' }, cause: 'code 51' });

test("a constructor makes an error with its code, data and cause, and its caller's stack", () => {
  const [link, cause] = readChain(declined());
  expect(link).toMatchObject({
    type: 'PaymentError',
    message: 'Card 4242 was declined',
    data: { code: 'DECLINED', last4: '4242' },
  });
  expect([link.frames[0]?.function, cause?.message]).toEqual(['declined', 'code 51']);
});

test('the guard knows the family and each code, and no look-alike', () => {
  const Other = defineFailures('PaymentError', { DOWN: {} });
  const [one, down] = [declined(), Payment.DOWN()];
  expect([one, down, Other.DOWN(), { code: 'DOWN' }, null].filter(Payment.is)).toEqual([one, down]);
  expect([Payment.is(one, 'DECLINED'), Payment.is(one, 'DOWN')]).toEqual([true, false]);
});

test('a registry knows every row of a registered family', () => {
  const failures = createFailures();
  failures.register(Payment);
  const failure = failures.from(fail(declined()).attach({ id: 1 }).push('CHECKOUT_FAILED'));
  expect(failure).toMatchObject({
    kind: 'logical',
    summary: 'PaymentError.DECLINED',
    data: { last4: '4242' },
  });
  expect(failure.describe()).toEqual({ title: 'en', description: '4242' });
  expect(failures.from(Payment.DOWN())).toMatchObject({ kind: 'exception', message: 'DOWN' });
});

test('a constructor that is called wrongly loses nothing', async () => {
  const reports = startReporter();
  const cause = new Error('low');
  for (const bare of [cause, 'low', fail('low')])
    expect(Payment.DOWN(bare as never).cause).toBe(bare);
  expect(Payment.DOWN({ id: 1 } as never).data).toEqual({ id: 1 });
  expect(Payment.DECLINED({ cause } as never)).toMatchObject({ message: 'DECLINED', cause });
  expect(await reports()).toHaveLength(1);
});

test.each<[() => unknown, string]>([
  [() => defineFailures({} as never, {}), 'pass a name and a table'],
  [() => defineFailures('X', { is: {} }), 'Choose another code'],
  [() => defineFailures('X', { A: { knid: 1 } as never }), 'code A: there is no option "knid"'],
])('wrong table %# says what to do', (define, advice) => {
  expect(define).toThrow(advice);
});
