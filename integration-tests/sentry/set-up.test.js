// Old SDKs, repeated set-ups, and reports that outlast a deploy.

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT, closing, createApp } from '../support/app.js';
import { startReceiver, titlesOf } from './receiver.js';

async function appWith(sdk, sources) {
  const receiver = closing(await startReceiver());
  const files = Object.entries(sources).map(([name, source]) => [
    name,
    `import * as Sentry from '${sdk}';
    import { capture, flush, init } from 'causeline';
    import { sentry, sentryIntegration } from 'causeline/sentry';
    const dsn = '${receiver.dsn}';
    const secret = ['hunter', 22].join('');
    const start = (options) => init({ adapters: [sentry(Sentry, options)], flushTimeout: 30_000 });
    ${source}`,
  ]);
  const app = createApp(Object.fromEntries(files), { project: join(PROJECT, 'apps/sentry') });
  return { receiver, app };
}

describe('@sentry/node 8, which is too old', () => {
  const OWN = `Sentry.addBreadcrumb({ message: 'password=' + secret });
    Sentry.captureException(new Error('theirs', { cause: 'no link' }));
    await Sentry.flush(30_000);`;

  test.each([
    'start({ dsn, ignoreErrors });',
    'Sentry.init({ dsn, ignoreErrors, integrations: [sentryIntegration()] }); start();',
  ])('with %s it is said once, its events are left alone, and ours are masked', async (setUp) => {
    const { receiver, app } = await appWith('sentry-node-8', {
      'app.mjs': `const ignoreErrors = ['Object captured as exception']; ${setUp} ${OWN}
        capture({ noise: true });
        for (const id of [1, 2]) capture(new Error('token=' + secret, { cause: 'root' }));`,
    });
    const { stderr } = await app.run('app.mjs');

    expect(stderr).toMatch(
      /^Causeline: @sentry\/node 8\.\S+ is too old[^\n]*version 9 or later\.\n$/,
    );
    const seen = receiver
      .all('event')
      .map((event) => [
        event.fingerprint,
        event.breadcrumbs.find(({ category }) => !category).message,
        ...titlesOf(event),
      ]);
    const ours = [undefined, 'password=[redacted]', 'string: root', 'Error: token=[redacted]'];
    expect(seen).toEqual([[undefined, 'password=hunter22', 'Error: theirs'], ours, ours]);
  });

  test('a crash that both catch arrives once, masked', async () => {
    const { receiver, app } = await appWith('sentry-node-8', {
      'app.mjs': `Sentry.init({ dsn, shutdownTimeout: 30_000 }); start();
        setTimeout(() => { throw new Error('token=' + secret); });`,
    });
    const { code } = await app.run('app.mjs');
    expect([code, receiver.all('event').map(titlesOf)]).toEqual([1, [['Error: token=[redacted]']]]);
  });
});

test.each(['@sentry/node', 'sentry-node-10', 'sentry-node-9'])(
  'with %s, a set-up that runs 26 times adds no listeners, and the last one counts',
  async (sdk) => {
    const { receiver, app } = await appWith(sdk, {
      'app.mjs': `const count = () => process.eventNames().flatMap((name) => process.listeners(name)).length;
        let first;
        for (let run = 1; run <= 26; run++) {
          start({ dsn, release: 'shop@1', beforeSend: (event) => ({ ...event, tags: { run } }) });
          await new Promise(setImmediate);
          first ??= count();
        }
        console.log(count() - first);
        capture(new Error('x'));`,
    });
    const { stdout, stderr } = await app.run('app.mjs');
    expect([stdout, stderr, receiver.all('event').map(({ tags }) => tags.run)]).toEqual([
      '0\n',
      '',
      [26],
    ]);
    expect(receiver.all('session').at(-1)).toMatchObject({ errors: 1 });
  },
);

test('a report that is stored before its event is built keeps its debug ids over a deploy', async () => {
  const [OLD, NEW] = ['1', '2'].map((digit) => `${digit.repeat(8)}-1111-4111-8111-111111111111`);
  // Both releases run from one path, as a deployed app does.
  const { receiver, app } = await appWith('@sentry/node', {
    'app.mjs': `const { RELEASE: release, ID } = process.env;
      globalThis._sentryDebugIds = { [new Error().stack]: ID };
      const rewrite = Sentry.rewriteFramesIntegration({ root: import.meta.dirname });
      start({ dsn, release, integrations: [rewrite] });
      if (release === 'shop@1') {
        // A processor that never ends keeps the event from being built.
        Sentry.addEventProcessor(() => new Promise(() => {}));
        setTimeout(() => { throw new Error('x'); });
        process.on('uncaughtException', () => process.kill(process.pid, 'SIGKILL'));
      }`,
  });
  await app.run('app.mjs', { env: { RELEASE: 'shop@1', ID: OLD } });
  await app.run('app.mjs', { env: { RELEASE: 'shop@2', ID: NEW } });

  expect(receiver.all('event')).toMatchObject([
    {
      release: 'shop@1',
      debug_meta: { images: [{ type: 'sourcemap', code_file: 'app:///app.mjs', debug_id: OLD }] },
    },
  ]);
});
