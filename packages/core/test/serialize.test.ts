import { expect, test } from 'vitest';
import { deserializeError, readChain, rootCause, serializeError } from '../src/index.js';
import v1 from './fixtures/serialized-error-v1.json';

test('version 1 opens whole', () => {
  const error = deserializeError(v1);
  expect(error).toMatchObject({ name: 'CheckoutError', message: 'order 7 failed', orderId: 7 });
  expect(error.stack).toBe(
    'CheckoutError: order 7 failed\n    at checkout (/app/checkout.js:12:9)',
  );
  expect(error.cause).toBeInstanceOf(AggregateError);
  expect(rootCause(error)).toMatchObject({ code: 'ECONNREFUSED', port: 5432 });
  expect(readChain(error)).toEqual(v1.links);
});

test('a chain survives structuredClone and can be wrapped on the other side', () => {
  const sent = new TypeError('outer', { cause: Object.assign(new Error('root'), { code: 'E1' }) });
  const wrapped = new Error('worker failed', {
    cause: deserializeError(structuredClone(serializeError(sent))),
  });
  expect(readChain(wrapped).slice(1)).toMatchObject([
    { source: 'cause', type: 'TypeError', frames: readChain(sent)[0].frames },
    { source: 'cause', data: { code: 'E1' } },
  ]);
});

test('a field named like a part of the error stays a field', () => {
  const data = JSON.parse(
    '{"name":"ada","message":"hi","cause":"user","toString":1,"__proto__":{"admin":true}}',
  );
  const error = deserializeError({
    ...v1,
    links: [{ id: 0, type: 'Error', message: 'x', frames: [], data }],
  });
  expect([String(error), error.cause, error.admin]).toEqual(['Error: x', undefined, undefined]);
  expect(readChain(error)[0].data).toEqual(data);
});

test('secrets are masked on request', () => {
  const error = Object.assign(new Error('x'), { password: 'hunter2' });
  expect(serializeError(error, { redact: true }).links[0].data).toEqual({ password: '[redacted]' });
});

test.each([
  [{ ...v1, version: 2 }, 'Upgrade Causeline'],
  [{ ...v1, links: [] }, 'pass what serializeError returned'],
  [
    { ...v1, links: [v1.links[0], { ...v1.links[1], parentId: 1 }] },
    'pass what serializeError returned',
  ],
  ['{"format":', 'pass what serializeError returned'],
  [undefined, 'pass what serializeError returned'],
])('data that cannot be opened says what to do, and is kept as the cause (%#)', (data, advice) => {
  expect(() => deserializeError(data)).toThrow(
    expect.objectContaining({ message: expect.stringContaining(advice), cause: data }),
  );
});
