// The rate limit must not hide what Sentry, with its scopes and filters, would have shown.

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT, closing, createApp } from '../support/app.js';
import { startReceiver } from './receiver.js';

describe.each(['@sentry/node', 'sentry-node-10', 'sentry-node-9'])('with %s', (sdk) => {
  async function eventsOf(script, options = '') {
    const receiver = closing(await startReceiver());
    const source = `import * as Sentry from '${sdk}';
      import { capture, flush, init } from 'causeline';
      import { sentry } from 'causeline/sentry';
      init({ adapters: [sentry(Sentry, { dsn: '${receiver.dsn}', ${options} })], flushTimeout: 60_000 });
      const fail = (id, setUp) =>
        Sentry.withScope((scope) => (setUp?.(scope), capture(new Error('Order ' + id + ' failed'))));
      ${script}`;
    await createApp({ 'app.mjs': source }, { project: join(PROJECT, 'apps/sentry') }).run(
      'app.mjs',
    );
    return receiver.all('event');
  }
  const countOf = ({ tags }) => Number(tags?.['causeline.occurrences'] ?? 1);

  test('reports that a filter drops do not use up the limit', async () => {
    const events = await eventsOf(
      `const { setTimeout: sleep } = await import('node:timers/promises');
      for (let id = 0; id < 40; id++) {
        fail(id, (scope) => scope.setTag('who', id < 30 ? 'probe' : 'customer'));
        await Sentry.flush(60_000);
        await sleep(30);
      }`,
      "beforeSend: (event) => (event.tags.who === 'probe' ? null : event)",
    );
    expect(events.map(({ tags }) => tags.who)).toEqual(Array(6).fill('customer'));
    expect(events.map(countOf)).toEqual([1, 1, 1, 1, 1, 5]);
  });

  test.each([
    ['ends by itself', ''],
    ['flushes', 'await flush();'],
    ['closes Sentry', 'await Sentry.close(60_000); process.exit(0);'],
    [
      'floods',
      "for (let n = 0; n < 99; n++) Sentry.withScope((scope) => (scope.setTag('who', 'probe'), capture(new Error('other'))));",
    ],
    ['exits at once', 'process.exit(0);'],
  ])('a burst whose start a filter drops still arrives, if the app then %s', async (_, end) => {
    const events = await eventsOf(
      `for (let id = 0; id < 20; id++) fail(id, (scope) => scope.setTag('who', id < 10 ? 'probe' : 'c' + id));
      ${end}`,
      "beforeSend: (event) => (event.tags.who === 'probe' ? null : event)",
    );
    expect(
      events.map((event) => [event.exception.values[0].value, event.tags.who, countOf(event)]),
    ).toEqual([['Order 10 failed', 'c10', 10]]);
  });

  test('a count of unlike failures does not name those that a filter has dropped', async () => {
    const events = await eventsOf(
      `const words = [...'abcdefghijklmnopqrstuvwx', 'private y', 'private z', 'yy', 'zz'];
      for (const word of words) capture(new Error('No ' + word));`,
      'ignoreErrors: [/private/]',
    );
    expect(events.filter((event) => countOf(event) > 1).map(({ extra }) => extra.folded)).toEqual([
      ['1 × Error: No yy', '1 × Error: No zz'],
    ]);
  });

  test('a slow hook is not asked about every failure of a count that it drops', async () => {
    const events = await eventsOf(
      `for (let id = 0; id < 80; id++) fail(id);
      await flush();
      Sentry.captureMessage(String(globalThis.asked));`,
      `async beforeSend(event) {
        if (event.message) return event;
        globalThis.asked = (globalThis.asked ?? 0) + 1;
        return new Promise((resolve) => setTimeout(resolve, 300, null));
      }`,
    );
    expect(Number(events[0].message)).toBeLessThanOrEqual(9);
  });

  test('init, however often, wraps the methods of a client once', async () => {
    const events = await eventsOf(
      `const methods = () => ['flush', 'close'].map((name) => Sentry.getClient()[name]);
      const before = methods();
      init({ adapters: [sentry(Sentry)] });
      capture(new Error(methods().map((method, index) => method === before[index]).join()));`,
    );
    expect(events.map(({ exception }) => exception.values[0].value)).toEqual(['true,true']);
  });

  test("a repeat under another scope's fingerprint is sent, within a bound", async () => {
    const events = await eventsOf(
      `for (let id = 0; id < 208; id++)
        fail(id, (scope) => scope.setFingerprint([id < 8 ? 'cards' : id < 108 ? 'wallets' : 'n' + id]));`,
    );
    const of = (name) => events.filter(({ fingerprint }) => fingerprint[0] === name);
    expect([of('wallets').length, events.length]).toEqual([5, 31]);
    expect(events.map(countOf).reduce((a, b) => a + b)).toBe(208);
  });

  test('Sentry.close takes the count with it', async () => {
    const events = await eventsOf(
      'for (let id = 0; id < 20; id++) fail(id); await Sentry.close(60_000); process.exit(1);',
    );
    expect(events.map(countOf).sort()).toEqual([1, 1, 1, 1, 1, 15]);
  });

  test("a scope's level replaces the default, and not a crash's or one that was given", async () => {
    const events = await eventsOf(
      `Sentry.getCurrentScope().setLevel('warning');
      capture(new Error('default'));
      capture(new Error('given'), { level: 'info' });
      await flush();
      throw new Error('crash');`,
    );
    expect(
      Object.fromEntries(events.map(({ exception, level }) => [exception.values[0].value, level])),
    ).toEqual({ default: 'warning', given: 'info', crash: 'fatal' });
  });
});
