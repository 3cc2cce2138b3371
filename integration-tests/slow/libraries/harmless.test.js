// The corpus is the fixed messages in the source of the installed libraries. Many speak of passwords,
// tokens and keys.

import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { TraceableError, readChain } from 'causeline';

const THROWN = /(?:Error|Exception)\(\s*(["'`])((?:(?!\1)[^\\\n$]){12,300})\1\s*[,)]/g;

// Two show a made-up secret in its real place, which nothing tells from a true one.
const SAMPLE = /webhookSecret: '123'|dotenv:\/\/:key_1234@/;

function messagesOf(library) {
  return readdirSync(join(import.meta.dirname, 'node_modules', library), {
    recursive: true,
    withFileTypes: true,
  })
    .filter((entry) => entry.isFile() && /(?<!\.min)\.[cm]?js$/.test(entry.name))
    .flatMap((entry) => [
      ...readFileSync(join(entry.parentPath, entry.name), 'utf8').matchAll(THROWN),
    ])
    .map((match) => match[2])
    .filter((text) => !SAMPLE.test(text));
}

const { devDependencies } = JSON.parse(readFileSync(join(import.meta.dirname, 'package.json')));
// AWS keeps its credential providers in packages of their own, and `ai` its providers.
const libraries = [...Object.keys(devDependencies), '@aws-sdk', '@ai-sdk'];
const corpus = [...new Set(libraries.flatMap(messagesOf))];

const WRAPPERS = [
  'Failed to refresh token: ',
  'Error loading credentials: ',
  'Could not create the session: ',
  'Unable to reset password: ',
  'Cannot read secret: ',
  'Error while checking authorization: ',
];

const read = (error) => readChain(error, { redact: true })[0];

test('the messages of real libraries pass unchanged, as a message and as data', (t) => {
  const ofSecrets = corpus.filter((text) => /passw|secret|token|credential|auth|key/i.test(text));
  t.diagnostic(`${corpus.length} messages, of which ${ofSecrets.length} speak of secrets`);
  assert.ok(ofSecrets.length >= 350);

  const changed = corpus.flatMap((text) => {
    const { message, data } = read(new TraceableError(text, { data: { hint: text } }));
    return [...new Set([message, data.hint])].filter((masked) => masked !== text);
  });
  assert.deepEqual(changed, []);
});

for (const wrapper of WRAPPERS) {
  test(`each is still the reason after "${wrapper}"`, () => {
    // Some are only a name, such as `createSchema`, which may as well be a password.
    const changed = corpus
      .filter((text) => text.includes(' '))
      .map((text) => [text, read(new Error(wrapper + text)).message])
      .filter(([text, message]) => message !== wrapper + text);
    assert.deepEqual(changed, []);
  });
}
