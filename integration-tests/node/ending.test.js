// However a process ends, its reports leave first, and the app does not run meanwhile.

import { once } from 'node:events';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { SENDING_AT_EXIT, arrivals, withVendor } from '../support/vendors.js';

const timesIn = (text, part) => text.split(part).length - 1;
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000 });
const storedReports = (app) => app.stored().map(({ text }) => JSON.parse(text).report);

describe.each(SENDING_AT_EXIT)('with $name,', (vendor) => {
  let mock;
  beforeEach(async () => {
    mock = closing(await vendor.mock());
  });

  const appOf = (script, options) =>
    createApp({
      'app.mjs': `${withVendor(vendor, mock, options)}\n${script}`,
      'exits.mjs': `${withVendor(vendor, mock)} process.exit();`,
      'ends.mjs': withVendor(vendor, mock),
    });
  const listener = (body, event = 'uncaughtException') =>
    `process.on('${event}', (error) => { ${body} });`;
  const THROW = 'setTimeout(() => { throw failure(); });';
  const REJECT = 'Promise.reject(failure());';

  test.each([
    ['a crash', THROW, 'fatal', 1],
    ['a rejection', REJECT, 'fatal', 1],
    ['a capture before process.exit', 'capture(failure()); process.exit(4);', 'error', 4],
    ['a capture in an exit listener', listener('capture(failure());', 'exit'), 'error', 0],
    [
      'a crash in an exit listener',
      listener('throw failure();', 'exit'),
      'fatal',
      expect.any(Number),
    ],
    ['a crash whose listener exits', listener('process.exit(3);') + THROW, 'fatal', 3],
    ['a crash whose listener exits with 0', listener('process.exit(0);') + THROW, 'fatal', 0],
    [
      'a crash whose listener exits later',
      listener('setImmediate(() => process.exit(3));') + THROW,
      'fatal',
      3,
    ],
    ['a crash whose listener sets the code', listener('process.exitCode = 3;') + THROW, 'fatal', 3],
    ['a crash whose listener throws', listener('throw error;') + THROW, 'fatal', 7],
    [
      'a crash whose listener kills the process',
      listener("process.kill(process.pid, 'SIGKILL');") + THROW,
      'fatal',
      null,
    ],
    [
      'a rejection whose listener exits',
      listener('process.exit(3);', 'unhandledRejection') + REJECT,
      'fatal',
      3,
    ],
    ['an error that its listener survives', listener('') + THROW, 'error', 0],
    [
      'an error that is followed by a clean exit',
      listener('setImmediate(() => process.exit(0));') + THROW,
      'error',
      0,
    ],
  ])('%s arrives before the end', async (_, script, level, code) => {
    const app = appOf(script);
    const ended = await app.run('app.mjs');
    expect([arrivals(mock), app.stored()]).toEqual([[`${level} root`], []]);
    expect(ended.stderr).not.toMatch('Causeline:');
    expect(ended.code).toEqual(code);
  });

  test('an error that a server survives arrives while it runs', async () => {
    appOf(`setInterval(() => {}, 1000); ${listener('')} ${THROW}`).start('app.mjs');
    await until(() => mock.reports.length > 0);
    expect(arrivals(mock)).toEqual(['error root']);
  });

  test('an error that was captured, and whose listener then exits, is a crash too', async () => {
    await appOf(
      `${listener('process.exit(3);')} const error = failure(); capture(error); throw error;`,
    ).run('app.mjs');
    expect(arrivals(mock).sort()).toEqual(['error root', 'fatal root']);
  });

  test.each([
    ['an error', THROW, []],
    ['a string, in strict mode', "Promise.reject('bo' + 'om');", ['--unhandled-rejections=strict']],
  ])('after a crash with %s, no timer, tick or promise runs', async (_, crash, flags) => {
    const { code, stdout, stderr } = await appOf(`const ran = () => console.log('ran');
      process.on('uncaughtExceptionMonitor', () => {
        setTimeout(ran); setImmediate(ran); process.nextTick(ran); queueMicrotask(ran);
      });
      ${crash}`).run('app.mjs', { flags });
    expect([code, stdout, timesIn(stderr, 'boom'), mock.reports.length]).toEqual([1, '', 1, 1]);
  });

  test.each([[{ status: 503 }], ['hang']])(
    'a server that crashes in a transfer serves nothing more while the vendor acts out %j',
    async (behavior) => {
      mock.actOut(behavior);
      const app = appOf(`import { createServer } from 'node:http';
        const accounts = { from: 100, to: 0 };
        const server = createServer(({ url }, response) => {
          if (url === '/transfer') { accounts.from -= 10; throw failure(); }
          response.end(String(accounts.from + accounts.to));
        }).listen(0, '127.0.0.1', () => console.log(server.address().port));`);
      const { child, output, ended } = app.start('app.mjs');
      await once(child.stdout, 'data');
      const get = (path) =>
        fetch(`http://127.0.0.1:${output.stdout.trim()}${path}`).then(
          (response) => response.text(),
          () => 'no answer',
        );
      expect(await get('/total')).toBe('100');

      void get('/transfer');
      // The crash is named while the process still waits, and its report is on disk by then.
      await until(() => mock.rejected.length > 0 && output.stderr.includes('boom'));
      const totals = Promise.all([1, 2, 3].map(() => get('/total')));
      await new Promise((resolve) => setTimeout(resolve, 300));
      expect([child.exitCode, storedReports(app).length]).toEqual([null, 1]);
      child.kill('SIGKILL');
      await ended;
      expect(await totals).toEqual(['no answer', 'no answer', 'no answer']);
    },
  );

  test.each([['outage'], [{ status: 500 }], [{ status: 429, retryAfter: 1 }]])(
    'after one %j, a crash is retried before the process ends',
    async (behavior) => {
      mock.actOut(behavior, 1);
      const app = appOf(THROW);
      await app.run('app.mjs');
      expect([mock.reports.map(({ id }) => id), app.stored()]).toEqual([[mock.rejected[0].id], []]);
    },
  );

  test('a vendor that hangs gets flushTimeout, and the next start that exits sends the crash', async () => {
    mock.actOut('hang');
    const app = appOf(THROW, 'flushTimeout: 1000');
    const { code, stderr } = await app.run('app.mjs');
    expect([code, timesIn(stderr, 'no answer came in time')]).toEqual([1, 1]);

    mock.actOut('ok');
    expect(await app.run('exits.mjs')).toMatchObject({ code: 0, stderr: '' });
    expect([arrivals(mock), app.stored()]).toEqual([['fatal root'], []]);
  });

  test('with flushTimeout 0 nothing is sent, and an exit sends the whole backlog', async () => {
    const app = appOf(
      `for (let kind = 0; kind < 40; kind++) capture(failure(), { fingerprint: String(kind) });
      ${listener('process.exit(3);')} throw failure();`,
      'flushTimeout: 0',
    );
    expect((await app.run('app.mjs')).code).toBe(3);
    const levels = storedReports(app).map(({ level }) => level);
    expect([mock.reports, levels.length, levels.includes('fatal')]).toEqual([[], 41, true]);

    await app.run('exits.mjs');
    expect([mock.reports.length, arrivals(mock)[0], app.stored()]).toEqual([
      41,
      expect.stringMatching(/root$/),
      [],
    ]);
  });

  test('a count that is held at the exit arrives', async () => {
    await appOf('for (let i = 0; i < 100; i++) capture(failure()); process.exit();').run('app.mjs');
    const counts = new Map(mock.reports.map(({ id, occurrences }) => [id, occurrences]));
    expect([...counts.values()].sort()).toEqual([1, 1, 1, 1, 1, 95]);
  });

  test('a count survives SIGTERM, and arrives once from the next start', async () => {
    const app = appOf(
      'for (let i = 0; i < 100; i++) capture(failure()); setInterval(() => {}, 1000);',
    );
    const { child, ended } = app.start('app.mjs');
    await until(() => {
      try {
        return mock.reports.length === 5 && storedReports(app).length === 1;
      } catch {
        // A file has gone between the listing and the reading.
        return false;
      }
    });
    await until(() => storedReports(app)[0]?.occurrences === 95);
    child.kill('SIGTERM');
    expect((await ended).signal).toBe('SIGTERM');
    await app.run('ends.mjs');
    await app.run('ends.mjs');
    expect(mock.reports.map(({ occurrences }) => occurrences)).toEqual([1, 1, 1, 1, 1, 95]);
  });

  test("a worker's crash arrives, and its parent goes on", async () => {
    const app = createApp({
      'app.mjs': `import { Worker } from 'node:worker_threads';
        new Worker('./worker.mjs').on('error', ({ message }) => console.log(message));`,
      'worker.mjs': `${withVendor(vendor, mock)} ${THROW}`,
    });
    expect(await app.run('app.mjs')).toMatchObject({ code: 0, stdout: 'boom\n', stderr: '' });
    expect([arrivals(mock), app.stored()]).toEqual([['error root'], []]);
  });
});
