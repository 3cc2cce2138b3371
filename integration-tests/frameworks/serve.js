import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mockSentry } from 'causeline/testing';
import { expect } from 'vitest';
import { PROJECT, closing, createApp } from '../support/app.js';

export const CHAIN = [
  'Order failed',
  'Query failed',
  'No route to postgres://app:[redacted]@db/main',
];

/** Runs a server through some requests. `form` is how Sentry is set up, if it is. */
export async function serve(
  { name, installedAs, project = PROJECT },
  requests,
  { hook, form, env } = {},
) {
  const sentry = form && closing(await mockSentry({ loopback: true }));
  const app = createApp({}, { project });
  cpSync(join(import.meta.dirname, 'servers'), app.folder, { recursive: true });
  // Sentry knows a package by its folder, so it would not instrument one under an alias.
  if (installedAs) {
    cpSync(join(project, 'node_modules', installedAs), join(app.folder, 'node_modules', name), {
      recursive: true,
    });
  }
  const { code, stdout, stderr } = await app.run(`${name}.js`, {
    flags: hook || form ? ['--import', './instrument.js'] : [],
    env: {
      REQUESTS: JSON.stringify(requests),
      HOOK: JSON.stringify(hook),
      SENTRY_FORM: form,
      DSN: sentry?.dsn,
      ...env,
    },
  });
  expect({ code, stderr }).toMatchObject({ code: 0 });
  const read = (file) =>
    existsSync(join(app.folder, file)) ? readFileSync(join(app.folder, file), 'utf8') : '';
  return {
    // Only the frames may differ: a hook adds its own, and `init` lets stacks be longer.
    seen: {
      responses: JSON.parse(read('responses.json')),
      stdout,
      stderr: stderr.replace(/^ +(?:at |\.\.\. \d+ lines).*\n/gm, ''),
    },
    reports: read('reports.jsonl').split('\n').filter(Boolean).map(JSON.parse),
    sentry,
  };
}

export function summary({ links, handled, data }) {
  return { chain: links.map(({ message }) => message), handled, ...data };
}
