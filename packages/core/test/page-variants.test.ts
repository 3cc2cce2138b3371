import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fitData } from '../src/chain/fit-data.page.js';
import { isReason } from '../src/redact/prose.js';
import { isReason as isReasonInPage } from '../src/redact/prose.page.js';

const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));

test.each([
  ['Error refreshing ', 'token', 'invalid_grant'],
  ['Error refreshing ', 'token', 'Token has been expired or revoked.'],
  ['Failed to refresh ', 'token', '{"error":"invalid_grant"}'],
  ['Failed to reset ', 'password', 'auth/weak-password'],
  ['Failed to reset ', 'password', 'ECONNREFUSED 127.0.0.1:25'],
  ['Could not send ', 'OTP', 'timeout'],
  ['Invalid ', 'session', 'network is down'],
])('a page keeps the reason in "%s%s: %s"', (before, name, after) => {
  expect(isReasonInPage(before, name, after)).toBe(true);
});

test('a page takes nothing for a reason that a server would mask', () => {
  const word = fc.oneof(
    fc.constantFrom('Bearer', 'Token', 'has', '503', 'ETIMEDOUT', 'timeout', '{"error":', 'for'),
    fc.stringMatching(/^[A-Z]?[a-z]{1,22}$/),
    fc.stringMatching(/^[a-z]{1,9}[_/-][a-z_/-]{1,22}$/),
    fc.stringMatching(/^[\w=@.:"-]{1,12}$/),
  );
  fc.assert(
    fc.property(
      fc.constantFrom('Failed to refresh ', 'Invalid ', 'missing ', '', '\n'),
      fc.constantFrom('token', 'password', 'authorization'),
      fc.array(word, { minLength: 1, maxLength: 3 }).map((words) => words.join(' ')),
      (before, name, after) => {
        expect(isReasonInPage(before, name, after) && !isReason(before, name, after)).toBe(false);
      },
    ),
    { numRuns: 3000 },
  );
});

test('a page fits any data to its budget, and leaves alone what fits', () => {
  const data = fc.dictionary(fc.string(), fc.oneof(fc.jsonValue(), fc.string({ size: 'large' })));
  fc.assert(
    fc.property(data, fc.integer({ min: 64, max: 2048 }), (given, budget) => {
      const fitted = fitData(given, budget);
      expect(bytesOf(fitted)).toBeLessThanOrEqual(budget);
      expect(fitted === given).toBe(bytesOf(given) <= budget);
    }),
  );
});

test('a page keeps the codes of data that is too large, and marks what it cuts', () => {
  const response = { text: 'x'.repeat(5000), status: 502 };

  expect(fitData({ response, log: 'y'.repeat(9000), code: 'E_PAY' }, 512)).toEqual({
    code: 'E_PAY',
    response: { status: 502, text: expect.stringMatching(/^x+… \[\d+ more characters\]$/) },
    log: expect.stringMatching(/^y+… \[\d+ more characters\]$/),
  });
});
