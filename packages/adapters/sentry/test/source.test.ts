import { Script } from 'node:vm';
import { readerFor } from '@causeline/core/for-adapters';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maskSource } from '../src/server/source.js';

const { redactor } = readerFor({})(undefined);

function mask(line) {
  const frame = { context_line: line };
  maskSource(frame, redactor);
  return frame.context_line;
}

// In each row, the part in ⟨brackets⟩ is the secret.
test.each([
  'const token = await login(user, password);',
  'const url = `${base}/a?token=⟨${encodeURIComponent(a + b)}⟩&page=2`;',
  'const header = `Bearer ${token}`;',
  'const url = `postgres://${user}:⟨pw⟩@${host}/main`;',
  'const url = `https://api.test/a?key=⟨abc⟩`;',
  'login({ password: `⟨two words⟩`, "apiKey": "⟨a\\"b⟩", user: \'ada\' });',
  'log(`as ${connect({ password: "⟨pw⟩" })}`);',
  "headers['Authorization'] = '⟨Bearer abc⟩';",
  '  postgres://app:⟨pw⟩@db/main`;',
  '  https://api.test/a?page=2&token=⟨abc⟩',
  '  Authorization: Bearer ⟨abc⟩',
  `// was ⟨${'sk_live_'}4eC39HqLyjWDarjt⟩`,
])('%s', (row) => {
  expect(mask(row.replace(/[⟨⟩]/g, ''))).toBe(row.replace(/⟨[^⟩]*⟩/g, '[redacted]'));
});

test('a line that parses still does once its secret is masked', () => {
  const secret = fc.constantFrom(
    'password=S3cret',
    '?key=S3cret',
    'Bearer S3cret',
    'Cookie: a=S3cret',
    'redis://:S3cret@db',
    '{"token":"S3cret"}',
  );
  const noise = fc.string({ unit: fc.constantFrom(...'a \'"`\\{}$/;)'), maxLength: 5 });
  const literal = fc
    .tuple(fc.constantFrom(...'\'"`'), noise, secret, noise, fc.boolean())
    .map(([quote, before, text, after, hasExpression]) => {
      const escaped = `${before} ${text} ${after}`.replace(/['"`\\$]/g, (mark) =>
        mark === quote || !/['"`]/.test(mark) ? `\\${mark}` : mark,
      );
      return quote + escaped + (hasExpression ? '${f(a, { b })}' : '') + quote;
    });
  const name = fc.constantFrom('', 'url = ', 'password = ');

  fc.assert(
    fc.property(fc.array(fc.tuple(name, literal), { minLength: 1, maxLength: 3 }), (parts) => {
      const masked = mask(`f(${parts.map((part) => part.join('')).join(', ')});`);
      expect(masked).not.toContain('S3cret');
      expect(() => new Script(masked)).not.toThrow();
    }),
    { numRuns: Math.max(fc.readConfigureGlobal().numRuns, 500) },
  );
});
