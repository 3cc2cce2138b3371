import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, closing, createApp } from '../../../support/app.js';
import { startReceiver } from '../../receiver.js';
import { faultsOf } from './compare.js';
import { seeds } from '../../../support/seeds.js';
import { generate } from './generate.js';

/** More than `ContextLines` keeps. */
const FILES = 13;

const layers = Array.from({ length: FILES }, (_, index) => [
  `layer-${index}.mjs`,
  index === FILES - 1
    ? 'export function through(make) { return make(); }'
    : `import { through as next } from './layer-${index + 1}.mjs';
       export function through(make) { return next(make); }`,
]);

const PRELUDE = `import fs from 'node:fs';
  import { once } from 'node:events';
  import { Worker } from 'node:worker_threads';
  import express from 'express';
  import { z } from 'zod';
  import { through } from './layer-0.mjs';
  process.on('exit', () => fs.writeSync(1, JSON.stringify(globalThis.unfiltered ?? [])));
  const survive = () => {};
  process.on('uncaughtException', survive).on('unhandledRejection', survive);
  async function request(route, times = 1) {
    const app = express().use(express.json()).post('/orders/:id', route).use(errorHook());
    const server = app.use((error, req, res, next) => res.status(500).end()).listen(0, '127.0.0.1');
    await once(server, 'listening');
    for (let i = 0; i < times; i++) {
      const response = await fetch('http://127.0.0.1:' + server.address().port + '/orders/7?sort=new&token=' + secret, {
        method: 'POST',
        headers: { 'content-type': 'application/json', cookie: 'theme=dark; sid=' + secret, 'x-tenant': 'acme' },
        body: JSON.stringify({ sku: 'A-1', items: [1, 2], password: secret }),
      });
      await response.text();
    }
    server.close().closeAllConnections();
  }
`;

/** Where the SDK is alone, nothing of Causeline's is loaded. */
function setUpOf(app, form) {
  const ours = `import * as causeline from 'causeline'; import { sentry, sentryIntegration } from 'causeline/sentry'; import { expressErrors } from 'causeline/frameworks';`;
  const hasHook = !['plain', 'integration'].includes(form);
  return `import * as Sentry from '@sentry/node'; ${form === 'plain' ? '' : ours}
    const dsn = process.env.DSN, makeTransport = Sentry.makeNodeTransport;
    ${app.setUp(form)}
    globalThis.errorHook = ${hasHook ? 'expressErrors' : '() => (error, req, res, next) => next(error)'};`;
}

test.each(seeds(3))('app %i sends all that it sends with the SDK alone', async (seed) => {
  const app = generate('node', seed);
  const files = { ...Object.fromEntries(layers), 'app.mjs': PRELUDE + app.source };
  const { folder, run } = createApp(files, { project: join(PROJECT, 'apps/sentry') });

  async function runAs(form) {
    const receiver = closing(await startReceiver());
    writeFileSync(join(folder, 'setup.mjs'), setUpOf(app, form));
    const flags = ['--import', './setup.mjs'];
    const ended = await run('app.mjs', { flags, env: { DSN: receiver.dsn } });
    return { ...receiver, ...ended, unfiltered: JSON.parse(ended.stdout.split('\n').at(-1)) };
  }
  const plain = await runAs('plain');
  const ours = await runAs(app.form);

  expect(plain.items, plain.stderr).not.toEqual([]);
  expect(faultsOf(app, plain, ours), [app.form, ...app.settings].join('\n')).toEqual([]);
});
