import { expect, test } from 'vitest';
import { closing, run } from '../support/app.js';
import { startReceiver } from './receiver.js';

test('a backlog arrives masked and with its scopes, and then lets go of its thrown values', async () => {
  const receiver = closing(await startReceiver());
  const { stdout, stderr } = await run(
    `import * as Sentry from '@sentry/node';
    import { setImmediate } from 'node:timers/promises';
    import { capture, flush, init } from 'causeline';
    import { sentry } from 'causeline/sentry';
    let open;
    const gate = new Promise((resolve) => (open = resolve));
    const beforeSend = (event) => gate.then(() => event);
    init({ adapters: [sentry(Sentry, { dsn: '${receiver.dsn}', beforeSend })], rateLimit: false, outbox: false });

    const password = ['correct', 'horse', 'battery'].join('-');
    Sentry.addBreadcrumb({ message: 'tried ' + password });
    const errors = Array.from({ length: 400 }, (_, id) => {
      const error = Object.assign(new Error('refused'), { password });
      Sentry.withScope((scope) => (scope.setUser({ id }), capture(error)));
      return new WeakRef(error);
    });
    await setImmediate();
    open();
    await flush(100_000);
    gc();
    console.log(errors.filter((error) => error.deref()).length);`,
    { flags: ['--expose-gc'] },
  );
  // The last few are kept, to tell their repeats by.
  expect([Number(stdout) < 5, stderr]).toEqual([true, '']);
  const events = receiver.all('event');
  expect(new Set(events.map(({ user }) => user.id)).size).toBe(400);
  expect(new Set(events.map(({ breadcrumbs }) => breadcrumbs[0].message))).toEqual(
    new Set(['tried [redacted]']),
  );
});
