import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createApp, run } from '../support/app.js';
import { withFileAdapter } from '../support/bootstrap.js';

const timesIn = (text, part) => text.split(part).length - 1;

function reportsOf(app) {
  const path = join(app.folder, 'reports.jsonl');
  return existsSync(path)
    ? readFileSync(path, 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
    : [];
}

const summary = (reports) =>
  reports.map(({ level, mechanism, links }) => `${level} ${mechanism} ${links[0].message}`);

/**
 * Runs a script with Causeline and without, and expects the same life, death and output. Scripts
 * throw BOOM, which is spelled so that a quoted line of source does not hold the word.
 */
async function expectAsPlainNode(script, { files = {}, options, first = '', ...runOptions } = {}) {
  const source = (bootstrap) => `${first}\n${bootstrap}\nconst BOOM = 'bo' + 'om';\n${script}`;
  const app = createApp({
    ...files,
    'ours.mjs': source(withFileAdapter(options)),
    'plain.mjs': source('const capture = () => {};'),
  });
  const observed = ({ code, signal, stdout, stderr }) => ({
    code,
    signal,
    stdout,
    printed: timesIn(stderr, 'boom'),
    warnings: timesIn(stderr, 'Warning:'),
  });
  const plain = await app.run('plain.mjs', runOptions);
  const ours = await app.run('ours.mjs', runOptions);
  expect(observed(ours), ours.stderr).toEqual(observed(plain));
  return { ...ours, app, reports: summary(reportsOf(app)) };
}

const LIVES = "setTimeout(() => console.log('lived'), 50);";
const FOR_EVER = 'setInterval(() => {}, 1000);';

describe('an uncaught exception', () => {
  test.each([
    ['in a timer', `${FOR_EVER} setTimeout(() => { throw new Error(BOOM); });`],
    ['at the top of a module', 'throw new Error(BOOM);'],
    ['that is a string', `${FOR_EVER} setTimeout(() => { throw BOOM; });`],
    ["with the app's exit code set", 'process.exitCode = 7; throw new Error(BOOM);'],
    [
      'with an exit listener',
      "process.on('exit', (code) => { console.log('exit', code); process.exitCode = 9; }); throw new Error(BOOM);",
    ],
    [
      'with a monitor',
      "process.on('uncaughtExceptionMonitor', () => console.log('seen')); throw new Error(BOOM);",
    ],
  ])('%s is reported as fatal, and ends the process as in plain Node', async (_, script) => {
    const { reports, code, stderr, app } = await expectAsPlainNode(script);
    expect([reports, code > 0, app.stored()]).toEqual([['fatal uncaughtException boom'], true, []]);
    expect(stderr).not.toMatch('causeline/dist');
  });

  test("the app's own listener keeps it alive through three", async () => {
    const { reports, stdout } =
      await expectAsPlainNode(`process.on('uncaughtException', () => {}); ${LIVES}
      for (const count of [1, 2, 3]) setTimeout(() => { throw new Error(BOOM + count); });`);
    expect([stdout, reports]).toEqual([
      'lived\n',
      [1, 2, 3].map((count) => `error uncaughtException boom${count}`),
    ]);
  });

  test('a once listener survives the first and not the second', async () => {
    const { reports } =
      await expectAsPlainNode(`process.once('uncaughtException', () => console.log('caught'));
      setTimeout(() => { throw new Error('first'); });
      setTimeout(() => { throw new Error(BOOM); });`);
    expect(reports).toEqual(['error uncaughtException first', 'fatal uncaughtException boom']);
  });

  test('a listener that exits only when it is the sole one still does', async () => {
    const { code } = await expectAsPlainNode(`${FOR_EVER}
      process.on('uncaughtException', () => process.listenerCount('uncaughtException') === 1 && process.exit(4));
      throw new Error(BOOM);`);
    expect(code).toBe(4);
  });

  test('a capture callback keeps it alive', async () => {
    const { reports } = await expectAsPlainNode(
      `process.setUncaughtExceptionCaptureCallback(() => {}); ${LIVES} throw new Error(BOOM);`,
    );
    expect(reports).toEqual(['error uncaughtException boom']);
  });

  test('one that was captured before is still reported as fatal', async () => {
    const { reports } = await expectAsPlainNode(
      'const error = new Error(BOOM); capture(error); throw error;',
    );
    expect(reports).toEqual(['error capture boom', 'fatal uncaughtException boom']);
  });

  test('one in an exit listener is stored, and still prints', async () => {
    const { app, stderr } = await expectAsPlainNode(
      "process.on('exit', () => { throw new Error(BOOM); });",
    );
    expect([app.stored().length, timesIn(stderr, 'boom')]).toEqual([1, 1]);
  });

  test('an ignored one still prints and exits', async () => {
    const { reports, code } = await expectAsPlainNode('throw new Error(BOOM);', {
      options: "ignore: ['Error']",
    });
    expect([reports, code]).toEqual([[], 1]);
  });

  test('with flushTimeout 0 it is stored, and the process ends at once', async () => {
    const { reports, app } = await expectAsPlainNode(
      "setImmediate(() => console.log('ran on')); throw new Error(BOOM);",
      { options: 'flushTimeout: 0' },
    );
    expect([reports, app.stored().length]).toEqual([[], 1]);
  });
});

describe('while a crash is being flushed', () => {
  test('process.exit(0) still ends in 1, with the crash printed', async () => {
    const { code, app } = await expectAsPlainNode(`process.on('exit', (code) => console.log(code));
      setImmediate(() => process.exit(0)); throw new Error(BOOM);`);
    expect([code, app.stored().length]).toEqual([1, 1]);
  });

  test('later errors are neither reported nor printed', async () => {
    const { reports, stderr } =
      await expectAsPlainNode(`process.on('unhandledRejection', () => console.log('heard'));
      setImmediate(() => { Promise.reject(new Error('later')); throw new Error('later'); });
      throw new Error(BOOM);`);
    expect([reports, timesIn(stderr, 'later')]).toEqual([['fatal uncaughtException boom'], 0]);
  });

  test('a listener that is added meanwhile cannot save the process', async () => {
    const { code } = await expectAsPlainNode(
      `${FOR_EVER} setImmediate(() => process.on('uncaughtException', () => {})); throw new Error(BOOM);`,
    );
    expect(code).toBe(1);
  });
});

describe('an unhandled rejection', () => {
  const MODES = {
    throw: 'fatal',
    strict: 'fatal',
    warn: 'error',
    'warn-with-error-code': 'error',
    none: 'error',
  };
  const cases = Object.entries(MODES).flatMap(([mode, level]) => [
    [mode, 'new Error(BOOM)', { flags: [`--unhandled-rejections=${mode}`] }, level],
    [mode, 'BOOM', { env: { NODE_OPTIONS: `--unhandled-rejections=${mode}` } }, level],
  ]);

  test.each(cases)(
    'in mode %s, of %s, by %j: one report, then what plain Node does',
    async (_, reason, runOptions, level) => {
      const timer = level === 'fatal' ? FOR_EVER : LIVES;
      const { reports } = await expectAsPlainNode(
        `${timer} Promise.reject(${reason});`,
        runOptions,
      );
      expect(reports).toEqual([expect.stringMatching(new RegExp(`^${level} \\w+ boom$`))]);
    },
  );

  test.each(['throw', 'strict'])(
    "in mode %s, the app's listeners hear each of several, and it lives",
    async (mode) => {
      const { reports } = await expectAsPlainNode(
        `process.on('uncaughtException', () => {}).on('unhandledRejection', (reason) => console.log(String(reason))); ${LIVES}
      for (const reason of ['a', new Error('b'), 'c', undefined]) Promise.reject(reason);`,
        { flags: [`--unhandled-rejections=${mode}`] },
      );
      expect(reports.map((report) => report.replace(/ \w+/, ''))).toEqual([
        'error a',
        'error b',
        'error c',
        'error undefined',
      ]);
    },
  );

  test('a listener that rethrows gives one fatal report', async () => {
    const { reports } = await expectAsPlainNode(
      "process.on('unhandledRejection', (reason) => { throw reason; }); Promise.reject(new Error(BOOM));",
    );
    expect(reports).toEqual(['fatal unhandledRejection boom']);
  });

  test('a listener that captures and flushes gives one report, marked unhandled', async () => {
    const app = createApp({
      'app.mjs': `${withFileAdapter()}
        process.on('unhandledRejection', async (reason) => { capture(reason); await flush(); process.exit(2); });
        Promise.reject(new Error('boom'));`,
    });
    expect([(await app.run('app.mjs')).code, summary(reportsOf(app))]).toEqual([
      2,
      ['error unhandledRejection boom'],
    ]);
  });

  test('signal-exit, imported earlier and started later, does not hide it', async () => {
    const { reports } = await expectAsPlainNode(
      `onExit(() => console.log('cleaned up')); ${LIVES} Promise.reject(BOOM);`,
      {
        first: "import { onExit } from 'signal-exit';",
        flags: ['--unhandled-rejections=none'],
      },
    );
    expect(reports).toEqual(['error unhandledRejection boom']);
  });
});

describe('a worker', () => {
  const worker = (script) => `new Worker(new URL(import.meta.url))${script}`;
  const inThreads = (main, inWorker) => `import { Worker, isMainThread } from 'node:worker_threads';
    if (isMainThread) ${worker(main)}; else { ${FOR_EVER} ${inWorker} }`;
  const HANDLED =
    ".on('error', (error) => console.log(error.message)).on('exit', (code) => console.log(code))";

  test.each([
    ['throws', HANDLED, 'throw new Error(BOOM);', 'uncaughtException'],
    ['rejects', HANDLED, 'Promise.reject(new Error(BOOM));', 'unhandledRejection'],
    ['takes its parent down', '', 'throw new Error(BOOM);', 'uncaughtException'],
    [
      'is captured by its parent too',
      ".on('error', (error) => capture(error))",
      'throw new Error(BOOM);',
      'uncaughtException',
    ],
  ])(
    'that %s gives one report, and its parent sees what it would have',
    async (_, main, inWorker, mechanism) => {
      const { reports, code } = await expectAsPlainNode(inThreads(main, inWorker));
      expect(reports).toEqual([`${code === 0 ? 'error' : 'fatal'} ${mechanism} boom`]);
    },
  );

  test('that is terminated straight after a capture has stored it', async () => {
    const { app } =
      await expectAsPlainNode(`import { Worker, isMainThread, parentPort } from 'node:worker_threads';
      if (isMainThread) new Worker(new URL(import.meta.url)).on('message', function () { this.terminate(); });
      else { capture(new Error('x')); parentPort.postMessage('done'); for (;;); }`);
    expect(app.stored()).toHaveLength(1);
  });

  test('without an init of its own is reported by its parent', async () => {
    const { reports } = await expectAsPlainNode(
      "new (await import('node:worker_threads')).Worker('./worker.mjs');",
      {
        files: { 'worker.mjs': "throw new Error('bo' + 'om');" },
      },
    );
    expect(reports).toEqual(['fatal uncaughtException boom']);
  });
});

describe('a script that just ends', () => {
  test('delivers its capture, and its beforeExit listener runs once', async () => {
    const { reports } = await expectAsPlainNode(
      "process.on('beforeExit', () => console.log('ending')); capture(new Error('x'));",
    );
    expect(reports).toEqual(['error capture x']);
  });

  test('delivers the count of a flood', async () => {
    const { app } = await expectAsPlainNode(
      "for (let count = 0; count < 100; count++) capture(new Error('x'));",
    );
    expect(reportsOf(app).map(({ occurrences }) => occurrences)).toEqual([1, 1, 1, 1, 1, 95]);
  });

  test("still waits for a timer of the app's that a send happened to start", async () => {
    const { stdout } = await run(`import { init, capture } from 'causeline';
      const log = (line) => void setTimeout(() => console.log(line), 200);
      init({ adapters: [{ name: 'logs', send: async () => (log('sent'), await null) }] });
      capture('x');`);
    expect(stdout).toBe('sent\n');
  });

  test('ends even if its beforeExit listener always captures', async () => {
    const { code } = await run(
      `${withFileAdapter()} process.on('beforeExit', () => capture(new Error('x')));`,
    );
    expect(code).toBe(0);
  });

  test('stores what its exit listener captures', async () => {
    const { app } = await expectAsPlainNode("process.on('exit', () => capture(new Error('x')));");
    expect(app.stored()).toHaveLength(1);
  });

  test('with nothing captured, is held by nothing and leaves nothing on disk', async () => {
    const { app } = await expectAsPlainNode(
      "console.log(process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout'));",
    );
    expect(existsSync(app.state)).toBe(false);
  });
});

describe('with the console adapter', () => {
  const script = (options) => `import { init } from 'causeline'; init(${options}); ${FOR_EVER}
    throw new Error('bo' + 'om', { cause: new Error('postgres://app:' + 'hunter2@db') });`;

  test.each(['', '{ flushTimeout: 0 }'])(
    'init(%s) prints a crash once, as a masked chain, and exits with 1',
    async (options) => {
      const { code, stderr } = await run(script(options));
      expect([code, timesIn(stderr, 'boom')]).toEqual([1, 1]);
      expect(stderr).toMatch(
        /^Error: boom\n[^]*Caused by: Error: postgres:\/\/app:\[redacted\]@db\n/,
      );
    },
  );

  test('closed pipes cause no loop', async () => {
    const { child, ended } = createApp({
      'app.mjs': `import { init, capture } from 'causeline'; init();
        process.stdin.on('data', () => { capture(new Error('a')); setTimeout(() => { throw new Error('b'); }); });`,
    }).start('app.mjs');
    child.stdout.destroy();
    child.stderr.destroy();
    child.stdin.write('go');
    expect((await ended).code).toBe(1);
  });
});

test('close leaves the process as it found it', async () => {
  const { stdout, stderr } = await run(`import { init, capture } from 'causeline';
    const state = () => JSON.stringify([
      process.eventNames().map((name) => [String(name), process.listenerCount(name)]),
      Object.hasOwn(process, 'emit'),
      String(process.emit),
      Error.stackTraceLimit,
    ]);
    const before = state();
    init({ adapters: [] });
    const { close } = init({ adapters: [{ name: 'slow', send: () => new Promise((resolve) => setTimeout(resolve, 5)) }] });
    const during = state();
    capture(new Error('x'));
    console.log(await close(), during === before, state() === before);`);
  expect(stdout + stderr).toBe('true false true\n');
});

test('a wrong option throws at init, and leaves the running reporter in place', async () => {
  const app = createApp({
    'app.mjs': `${withFileAdapter()}
      try { init({ outbox: { directory: 7 } }); } catch (error) { console.log(error.message); }
      capture('x');`,
  });
  const { stdout } = await app.run('app.mjs');
  expect([stdout, reportsOf(app).length]).toEqual([
    'Causeline init: the option "outbox.directory" must be a path.\n',
    1,
  ]);
});
