import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transform } from 'esbuild';
import { expect, test } from 'vitest';
import { PROJECT, createApp } from '../../support/app.js';

// A sample that needs one of these heavy apps names it in a comment, `<!-- slow angular declare … -->`.
// Its fence says `typescript`, which keeps it from the check of all the other samples.
const SAMPLE = /<!-- slow ([\w,-]+)((?:(?!-->)[^])*)-->\s*^```typescript\n([^]*?)^```/gm;

const page = readFileSync(join(PROJECT, '../docs/guides/frameworks.md'), 'utf8');
const samples = [...page.matchAll(SAMPLE)].map(([, apps, given, code]) => ({
  apps: apps.split(','),
  given,
  code,
}));
const appWith = (name, files) =>
  createApp(files, { project: join(import.meta.dirname, 'apps', name) });

test('each such sample names its app', () => {
  expect(samples).toHaveLength(page.match(/^```typescript/gm).length);
});

function typeCheck(name, files) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'esnext',
    module: 'preserve',
    types: ['node'],
  };
  const { folder } = appWith(name, {
    ...files,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  const tsc = join(PROJECT, '../node_modules/.bin/tsc');
  const { status, stdout } = spawnSync(tsc, { cwd: folder, encoding: 'utf8' });
  return { status, errors: stdout };
}

test.each([...new Set(samples.flatMap(({ apps }) => apps))])(
  'the samples for %s type-check',
  (name) => {
    const files = samples
      .filter(({ apps }) => apps.includes(name))
      .map(({ code, given }, index) => [`sample-${index + 1}.ts`, `${code}\n${given}`]);

    expect(typeCheck(name, Object.fromEntries(files))).toEqual({ status: 0, errors: '' });
  },
);

/** Runs the recipe that imports a package, between two pieces of code. Gives each report's messages and data. */
async function runRecipe(library, before, after) {
  const sample = samples.find(({ code }) => code.includes(`from '${library}`))?.code ?? '';
  const { code } = await transform(sample, { loader: 'ts' });
  const { stdout, ...ended } = await appWith('recipes', {
    'app.mjs': `import { init } from 'causeline';
      const send = ({ links, data }) => console.log('REPORT', JSON.stringify([links[0].message, data]));
      init({ adapters: [{ name: 'print', send }] });
      ${before}\n${code}\n${after}`,
  }).run('app.mjs');
  expect(ended).toMatchObject({ code: 0 });
  return [...stdout.matchAll(/^REPORT (.*)/gm)].map(([, json]) => JSON.parse(json));
}

test("tRPC's recipe reports each code that tRPC answers with a 5xx, and no other", async () => {
  const reports = await runRecipe(
    '@trpc/server',
    `import { TRPCError, initTRPC } from '@trpc/server';
      import { TRPC_ERROR_CODES_BY_KEY } from '@trpc/server/rpc';
      const t = initTRPC.create();
      const codes = Object.keys(TRPC_ERROR_CODES_BY_KEY);
      const failing = (code) => t.procedure.query(() => { throw new TRPCError({ code }); });
      const router = t.router(Object.fromEntries(codes.map((code) => [code, failing(code)])));`,
    `await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
      for (const code of codes) {
        const { status } = await fetch('http://127.0.0.1:' + server.address().port + '/' + code);
        if (status >= 500) console.log('REPORT', JSON.stringify([code, { method: 'query', route: code }]));
      }
      server.close().closeAllConnections();`,
  );

  // Each report is followed by the line that the client prints for a 5xx.
  expect(reports.length).toBeGreaterThan(0);
  expect(reports.filter((_, at) => at % 2 === 0)).toEqual(reports.filter((_, at) => at % 2 === 1));
});

test("node-cron's recipe reports a task that throws", async () => {
  const reports = await runRecipe(
    'node-cron',
    "const sendInvoices = () => Promise.reject(new Error('No mail server'));",
    'await task.execute().catch(() => {}); await task.destroy();',
  );

  expect(reports).toEqual([['No mail server', { task: 'invoices' }]]);
});

test("isExpected knows what React Router and Nuxt's server throw", async () => {
  const { stdout } = await appWith('recipes', {
    'app.mjs': `import { isExpected } from 'causeline/frameworks';
      import { createApp, createError, eventHandler, toWebHandler } from 'h3';
      import { createStaticHandler, data, redirect } from 'react-router';
      const request = new Request('http://shop.test/nowhere');
      const { errors } = await createStaticHandler([{ path: '/' }]).query(request);
      async function inH3(thrown) {
        let seen;
        const app = createApp({ onError: (error) => void (seen = error) });
        await toWebHandler(app.use(eventHandler(() => { throw thrown; })))(request);
        return seen;
      }
      const foreign = Object.assign(new Error('Bad key'), { statusCode: 401 });
      console.log(JSON.stringify([
        [Object.values(errors)[0], redirect('/'), data('', 403), await inH3(createError({ statusCode: 404 }))],
        [data('', 500), await inH3(new Error('no')), await inH3(foreign)],
      ].map((values) => values.map(isExpected))));`,
  }).run('app.mjs');

  expect(JSON.parse(stdout)).toEqual([
    [true, true, true, true],
    [false, false, false],
  ]);
});

test.each([
  ['sveltekit-2', '@sveltejs/kit'],
  ['sveltekit-3', '@sveltejs/kit/hooks'],
])("the hook fits %s's types, and an app's own hook keeps them", (name, types) => {
  const source = `import type { HandleClientError, HandleServerError } from '${types}';
    import { svelteKitErrors } from 'causeline/frameworks';
    export const client: HandleClientError = svelteKitErrors();
    export const server: HandleServerError = svelteKitErrors({
      handleError: ({ event }) => ({ message: event.request.method }),
    });`;

  expect(typeCheck(name, { 'hooks.ts': source })).toEqual({ status: 0, errors: '' });
});
