// The app's own hooks and scopes work on our events as they do on the SDK's.

import { describe, expect, test } from 'vitest';
import { SDKS, messageOf, runScript } from './script.js';

describe.each(SDKS)('with %s', (sdk) => {
  const run = (script, options) => runScript(sdk, script, options);

  test('a beforeSend that copies its event loses neither a capture nor a crash', async () => {
    const { events, stdout, stored } = await run(
      "capture(new Error('handled')); console.log(await flush()); throw new Error('crash');",
      'beforeSend: (event) => JSON.parse(JSON.stringify({ ...event, sdkProcessingMetadata: undefined }))',
    );
    expect([events.map(messageOf), stdout, stored]).toEqual([['handled', 'crash'], 'true\n', []]);
  });

  test.each([
    ['beforeSend', "beforeSend() { throw new Error('No'); }"],
    ['beforeSend', "async beforeSend() { throw new Error('No'); }"],
    [
      'an event processor',
      "integrations: [{ name: 'Own', processEvent(event, { data }) { if (data) return null; throw new Error('No'); } }]",
    ],
  ])('one warning names %s if it throws', async (name, options) => {
    const { stderr, stdout, stored } = await run(
      "capture(new Error('a')); capture(new Error('b')); console.log(await flush());",
      options,
    );
    expect(stderr).toMatch(new RegExp(`^Causeline: ${name} threw[^\\n]*\\n$`));
    expect([stdout, stored]).toEqual(['true\n', []]);
  });

  test.each([
    ["e.fingerprint = [...(e.fingerprint ?? ['{{ default }}']), 'eu']", ['{{ default }}', 'eu']],
    ["e.fingerprint ??= ['eu']", ['eu']],
  ])('a processor with %s gets what it wrote', async (statement, fingerprint) => {
    const { events } = await run(
      `Sentry.addEventProcessor((e) => (${statement}, e)); capture(new Error('x'));`,
    );
    expect(events.map((event) => event.fingerprint)).toEqual([fingerprint]);
  });

  test('an event is masked, whatever shape a processor has given its parts', async () => {
    const { events } = await run(
      `const text = 'password=' + ['hunter', 22].join('');
      Sentry.addEventProcessor((e) => ({ ...e, fingerprint: text, request: { cookies: 7, url: '/?' + text } }));
      capture(new Error(text));`,
    );
    expect(events.map(({ fingerprint }) => fingerprint)).toEqual(['password=[redacted]']);
    expect(JSON.stringify(events)).not.toContain('hunter22');
  });

  test('hooks that never answer hold up no other error', async () => {
    const { events } = await run(
      `for (let n = 0; n < 32; n++) capture(new Error('stuck ' + n));
      capture(new Error('real'));
      await new Promise((done) => (Sentry.getClient().on('afterSendEvent', done), setInterval(() => {}, 1000)));
      process.kill(process.pid);`,
      "beforeSend: (event, { originalException }) => originalException.message === 'real' ? event : new Promise(() => {})",
    );
    expect(events.map(messageOf)).toEqual(['real']);
  });

  test('onFatalError is called for a crash', async () => {
    const { events, code } = await run(
      "setTimeout(() => { throw new Error('crash'); });",
      'onFatalError: () => Sentry.flush(30_000).then(() => process.exit(7))',
    );
    expect([events.map(messageOf), code]).toEqual([['crash'], 7]);
  });

  test('hooks see nothing of ours on the event or the hint', async () => {
    const { stdout } = await run(
      "Sentry.captureException(new Error('theirs')); await Sentry.flush(); capture(new Error('ours'));",
      'beforeSend: (event, hint) => (console.log(Reflect.ownKeys(hint).map(String).sort().join()), event)',
    );
    const [theirs, ours] = stdout
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    expect(ours.filter((key) => !theirs.includes(key))).toEqual(['mechanism']);
  });

  test('errors that an async beforeSend drops hold up no other, while messages go on', async () => {
    const { events } = await run(
      `const ticks = setInterval(() => Sentry.captureMessage('tick ' + Date.now()), 50);
      for (let n = 0; n < 16; n++) capture(new Error('noise'), { fingerprint: String(n) });
      await sleep(200);
      capture(new Error('real'));
      await flush();
      process.exit();`,
      'beforeSend: async (event, { originalException }) => (await sleep(10), originalException.message === "noise" ? null : event)',
    );
    expect(events.flatMap((event) => (event.message ? [] : messageOf(event)))).toEqual(['real']);
  });

  test('a logged error that is then thrown in a request shows once, as unhandled', async () => {
    const { events } = await run(`
      const { default: express } = await import('express');
      const { default: pino } = await import('pino');
      const { expressErrors } = await import('causeline/frameworks');
      const { pinoErrors } = await import('causeline/loggers');
      const log = pino(pinoErrors(), { write() {} });
      const app = express().get('/', async () => {
        try { throw new Error('No stock'); } catch (err) { log.error({ err }); throw err; }
      });
      const server = app.use(expressErrors()).listen(0, '127.0.0.1', async () => {
        await (await fetch('http://127.0.0.1:' + server.address().port)).text();
        server.close().closeAllConnections();
      });`);
    expect(events.map(({ exception }) => exception.values[0].mechanism.handled)).toEqual([false]);
  });

  test('init, however often, wraps the methods of a client once', async () => {
    const { stdout } = await run(
      `const methods = () => ['flush', 'close'].map((name) => Sentry.getClient()[name]);
      const before = methods();
      init({ adapters: [sentry(Sentry)] });
      console.log(methods().every((method, index) => method === before[index]));`,
    );
    expect(stdout).toBe('true\n');
  });

  test("a scope's level replaces the default, and not a crash's or one that was given", async () => {
    const { events } = await run(
      `Sentry.getCurrentScope().setLevel('warning');
      capture(new Error('default'));
      capture(new Error('given'), { level: 'info' });
      await flush();
      throw new Error('crash');`,
    );
    expect(Object.fromEntries(events.map((event) => [messageOf(event), event.level]))).toEqual({
      default: 'warning',
      given: 'info',
      crash: 'fatal',
    });
  });
});

describe('an SDK that has lost a private member', () => {
  // The SDK itself still finds the member.
  const hide = (member) => `
    const { dsn } = Sentry.getClient().getOptions();
    await Sentry.close();
    const client = Sentry.init({ dsn, defaultIntegrations: false, beforeSend: (event, hint) => (hint.originalException.isNoise ? null : event) });
    const visible = new Proxy(client, { get: (_, key) => key === '${member}' ? undefined : typeof client[key] === 'function' ? client[key].bind(client) : client[key] });
    init({ adapters: [sentry(visible)], flushTimeout: 60_000 });`;

  test.each(['_processEvent', '_captureEvent'])(
    '%s: it is said, and nothing is lost',
    async (member) => {
      const { events, stderr, stdout, stored } = await runScript(
        '@sentry/node',
        `${hide(member)}
      capture(Object.assign(new Error('noise'), { isNoise: true }));
      capture(new Error('real', { cause: 'root' }));
      console.log(await flush());`,
      );
      expect(stderr).toMatch(/^Causeline: this Sentry SDK is not known[^\n]*\n$/);
      expect(events.map(({ exception }) => exception.values.map(({ value }) => value))).toEqual([
        ['root', 'real'],
      ]);
      expect([stdout, stored]).toEqual(['true\n', []]);
    },
  );
});
