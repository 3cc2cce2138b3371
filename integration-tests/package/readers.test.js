import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { bundle } from '../support/site.js';

const READ = `
  import { readChain } from 'causeline';
  const fields = { sql: "insert into users values ('Ada', ?)", params: ['hunter2'], hint: 'for hunter2' };
  globalThis.data = readChain(Object.assign(new Error('x'), fields), { redact: true })[0].data;`;

async function dataFor(options) {
  const realm = { TextEncoder };
  runInNewContext(await bundle(READ, { format: 'iife', ...options }), realm);
  return { ...realm.data };
}

test.each([
  ['workerd', { conditions: ['workerd', 'worker'] }],
  ["Vercel's edge runtime", { conditions: ['edge-light'] }],
  ['a runtime that names no condition', { platform: 'neutral' }],
  ['React Native', { conditions: ['react-native'] }],
])('a bundle for %s has the readers for servers, with no init', async (_, options) => {
  expect(await dataFor(options)).toMatchObject({
    table: 'users',
    sql: "insert into users values ('[redacted]', ?)",
  });
});

test('a page does without them, and still masks the bound values', async () => {
  expect(await dataFor({})).toEqual({
    sql: "insert into users values ('Ada', ?)",
    params: '[redacted]',
    hint: 'for [redacted]',
  });
});
