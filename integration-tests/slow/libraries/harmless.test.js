// The corpus is the fixed messages in the source of the installed libraries. Many speak of passwords,
// tokens and keys.

import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readChain } from 'causeline';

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

test('the messages of real libraries pass unchanged, as a message and as a field', (t) => {
  const { devDependencies } = JSON.parse(readFileSync(join(import.meta.dirname, 'package.json')));
  const corpus = [...new Set(Object.keys(devDependencies).flatMap(messagesOf))];
  const ofSecrets = corpus.filter((text) => /passw|secret|token|credential|auth|key/i.test(text));
  t.diagnostic(`${corpus.length} messages, of which ${ofSecrets.length} speak of secrets`);
  assert.ok(ofSecrets.length >= 200);

  const changed = corpus.flatMap((text) => {
    const error = Object.assign(new Error(text), { hint: text });
    const [{ message, data }] = readChain(error, { redact: true });
    return [...new Set([message, data.hint])]
      .filter((read) => read !== text)
      .map((read) => [text, read]);
  });
  assert.deepEqual(changed, []);
});
