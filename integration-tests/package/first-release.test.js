// An app may hold a copy of 0.1 beside this one, for instance through a dependency.

import { mockSentry } from 'causeline/testing';
import { describe, expect, test } from 'vitest';
import { closing, run } from '../support/app.js';

const ENTRIES = ['', '/sentry', '/result', '/failures', '/command', '/frameworks'];
const imports = (name, from) =>
  `const ${name} = Object.assign({}, ${ENTRIES.map((entry) => `await import('${from}${entry}')`)});`;

describe.each([
  ['causeline', 'causeline-first'],
  ['causeline-first', 'causeline'],
])('under the init of %s, the copy %s', (own, other) => {
  async function runWithBoth(source) {
    const vendor = closing(await mockSentry({ loopback: true }));
    const ended = await run(`import * as Sentry from '@sentry/node';
      ${imports('own', own)} ${imports('other', other)}
      const dsn = '${vendor.dsn}';
      const start = (copy, adapter) => copy.init({ adapters: [adapter], flushTimeout: 30_000 });
      ${source}`);
    return {
      ...ended,
      vendor,
      messages: vendor.reports.map(({ links }) => links.map(({ message }) => message)),
    };
  }

  test('captures and flushes', async () => {
    const { stdout, messages } = await runWithBoth(`start(own, own.sentry(Sentry, { dsn }));
      const error = new other.TraceableError('outer', { cause: new Error('root') });
      console.log(other.capture(error) === own.capture(error), await other.flush());
      process.exit();`);
    expect({ stdout, messages }).toEqual({ stdout: 'true true\n', messages: [['outer', 'root']] });
  });

  test('has companions that report, once, and hear of uncaught errors', async () => {
    const { stdout, messages } = await runWithBoth(`start(own, own.sentry(Sentry, { dsn }));
      const root = new RangeError('root');
      const failed = other.fail(root).push('NOT_LOADED');
      own.capture(failed);
      own.capture(failed.attach({ id: 7 }));
      console.log(own.rootCause(failed) === root);
      const failures = other.createFailures();
      failures.routeUncaught();
      failures.onFailure(({ message }) => console.log(message));
      await own.flush();
      own.capture(new Error('uncaught'), { handled: false });`);
    expect({ stdout, messages }).toEqual({
      stdout: 'true\nuncaught\n',
      messages: [['NOT_LOADED', 'root'], ['uncaught']],
    });
  });

  test('has a serverless hook that flushes', async () => {
    const { messages } = await runWithBoth(`start(own, own.sentry(Sentry, { dsn }));
      await other.serverless(() => { throw new Error('failed'); })().catch(() => process.exit());`);
    expect(messages).toEqual([['failed']]);
  });

  const CRASH = `const secret = ['open', 'sesame'].join('');
    Sentry.addBreadcrumb({ message: 'trying ' + secret });
    setTimeout(() => { throw Object.assign(new Error('crash'), { password: secret }); }, 50);`;

  test("takes over with an init of its own, which masks the SDK's data and sends a crash once", async () => {
    const { code, messages, vendor } = await runWithBoth(`Sentry.init({ dsn });
      start(own, own.sentry(Sentry)); start(other, other.sentry(Sentry)); ${CRASH}`);
    expect({ code, messages }).toEqual({ code: 1, messages: [['crash']] });
    expect(vendor.bodies.join()).toContain('trying [redacted]');
    expect(vendor.bodies.join()).not.toContain('opensesame');
  });

  test('lends its Sentry adapter, or says that it cannot, and the crash arrives once', async () => {
    const { code, messages, stderr } = await runWithBoth(`Sentry.init({ dsn });
      start(own, other.sentry(Sentry)); ${CRASH}`);
    expect({ code, messages }).toEqual({ code: 1, messages: [['crash']] });
    expect(stderr.includes('must come from one copy')).toBe(other === 'causeline');
  });
});
