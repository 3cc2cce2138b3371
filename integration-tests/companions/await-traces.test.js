import { expect, test } from 'vitest';
import { createApp, run } from '../support/app.js';

/** Runs a transformed app, and gives each report's links as `source message functions`. */
async function reportsOf(body) {
  const { stdout, stderr } = await run(
    `import { capture, flush, init } from 'causeline';
    import { attempt, fail } from 'causeline/result';
    import { memoryAdapter } from 'causeline/testing';
    const adapter = memoryAdapter();
    init({ adapters: [adapter], outbox: false, rateLimit: false });

    const query = (error) => new Promise((_, no) => setTimeout(() => no(error ?? new Error('refused'))));
    async function $load(error) { await query(error); }
    async function $outer(error) { await $load(error); }
    async function $hide() { try { await $load(); } catch { throw new Error('failed'); } }
    ${body}

    await flush();
    const show = ({ source, message, frames }) =>
      [source, message, ...frames.map((frame) => frame.function?.match(/\\$\\w+/))].filter(Boolean).join(' ');
    console.log(JSON.stringify(adapter.reports.map(({ links }) => links.map(show))));`,
    { flags: ['--import', 'causeline/await-traces'] },
  );
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

test('a result keeps the error that a catch block was handling', async () => {
  expect(
    await reportsOf(`
      capture(await attempt($hide).attach({ id: 7 }));
      capture(await attempt($hide).attach({ id: 7 }).push('TOP'));`),
  ).toEqual([
    ['failed $hide', 'context refused $load $hide'],
    ['TOP', 'cause failed $hide', 'context refused $load $hide'],
  ]);
});

test('a result keeps the awaits that its error passed, also between two results', async () => {
  expect(
    await reportsOf(`
      capture(await attempt($outer));
      capture(await attempt(() => $outer({ message: 'plain' })));
      const first = await attempt($outer);
      async function $unwrap() { await Promise.resolve(first).then((result) => result.getOrThrow()); }
      capture(await attempt($unwrap).attach({ id: 7 }));`),
  ).toEqual([['refused $load $outer'], ['plain $load $outer'], ['refused $load $outer $unwrap']]);
});

test('an error that is thrown again through a result is not its own context', async () => {
  expect(
    await reportsOf(`
      try {
        try { await $outer(); } catch (error) { fail(error).attach({ id: 7 }).getOrThrow(); }
      } catch (error) { capture(error); }`),
  ).toEqual([['refused $load $outer']]);
});

test('a cause that is taken out of a caught error does not get it as a context', async () => {
  expect(
    await reportsOf(`
      async function wrap() { try { await $load(); } catch (cause) { throw new Error('wrapper', { cause }); } }
      async function unwrap() { try { await wrap(); } catch (error) { throw error.cause; } }
      capture(await attempt(unwrap).attach({ id: 7 }));`),
  ).toEqual([['refused $load']]);
});

test('a cached error starts afresh once its result is reported', async () => {
  expect(
    await reportsOf(`
      const cached = await query().catch((error) => error);
      async function $other() { await query(cached); }
      capture(await attempt(() => $outer(cached)));
      capture(await attempt($other));`),
  ).toEqual([['refused $load $outer'], ['refused $other']]);
});

test('--require traces a CommonJS entry, and keeps its ticks before its promises', async () => {
  const app = createApp({
    'app.cjs': `const { formatError } = require('causeline');
      Promise.resolve().then(() => console.log('promise'));
      process.nextTick(() => console.log('tick'));
      async function load() { await new Promise((_, no) => setTimeout(() => no(new Error('refused')))); }
      load().catch((error) => console.log(formatError(error)));`,
  });
  const { stdout } = await app.run('app.cjs', { flags: ['--require', 'causeline/await-traces'] });
  expect(stdout).toMatch(/^tick\npromise\n[^]+at load /);
});
