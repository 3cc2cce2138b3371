import { type FailureOf, createFailures, defineFailures } from 'causeline/failures';
import { type Result, fail } from 'causeline/result';
import { expectTypeOf } from 'vitest';

class HttpError extends Error {
  readonly status: number = 500;
}
const failures = createFailures({ generic: (locale) => ({ title: locale, description: '' }) });

failures.register(HttpError, { data: ({ status }) => ({ status }) });
failures.register((value) => typeof value === 'string', { message: (text) => text.trim() });
failures.register((value) => value === 1 || String(value) === '', {
  summary: (value) => String(expectTypeOf(value).toBeUnknown()),
});
failures.register(RangeError, { message: (error) => error.message });
// @ts-expect-error There are two kinds.
failures.register(HttpError, { kind: 'fatal' });
// @ts-expect-error A descriptor has a title and a description.
failures.register(HttpError, { descriptor: { title: 'Oh' } });

const Payment = defineFailures('PaymentError', {
  DECLINED: {
    kind: 'logical',
    message: (data: { last4: string }) => `Card ${data.last4} was declined`,
    descriptor: ({ data }, locale) => ({ title: locale, description: data.last4 }),
  },
  GATEWAY_DOWN: {
    message: 'No answer',
    descriptor: ({ code }) => ({ title: code, description: '' }),
  },
  UNKNOWN: {},
});
failures.register(Payment);
type PaymentError = FailureOf<typeof Payment>;

expectTypeOf<PaymentError['code']>().toEqualTypeOf<'DECLINED' | 'GATEWAY_DOWN' | 'UNKNOWN'>();
expectTypeOf(Payment.DECLINED({ data: { last4: '4242' } }).data).toEqualTypeOf<{ last4: string }>();
export const result: Result<void, PaymentError> = fail(Payment.GATEWAY_DOWN({ cause: 1 }));
Payment.UNKNOWN();
// @ts-expect-error This code needs its data.
Payment.DECLINED();
// @ts-expect-error And of the right type.
Payment.DECLINED({ data: { last4: 4242 } });
// @ts-expect-error There is no such code.
Payment.is(1, 'EXPIRED');

export function lastDigits(value: unknown): string {
  if (Payment.is(value, 'DECLINED')) return value.data.last4;
  if (!Payment.is(value)) return '';
  switch (value.code) {
    case 'DECLINED':
      return value.data.last4;
    case 'GATEWAY_DOWN':
    case 'UNKNOWN':
      return '';
  }
}

// An interface has no index signature, and is data all the same.
interface Meta {
  id: number;
}
declare const meta: Meta;
failures.register(HttpError, { data: meta });
failures.register(HttpError, { data: () => meta });
failures.handle(1, { data: meta });
Payment.UNKNOWN({ data: meta });
