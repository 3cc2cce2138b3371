import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { mockSentry } from 'causeline/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { PROJECT, closing } from '../support/app.js';

const root = join(PROJECT, '..');
const scratch = mkdtempSync(join(tmpdir(), 'causeline-install-'));
const clone = join(scratch, 'causeline');
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

// What `npm test` sets for its own scripts would steer these installs.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_(?!config_(cache|registry|userconfig)$)/.test(name),
);
const env = {
  ...Object.fromEntries(inherited),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};
const exec = (cwd, command, args, more) =>
  promisify(execFile)(command, args, { cwd, env: { ...env, ...more } });

/** A repository of the files as they are now, with nothing installed or built. */
beforeAll(async () => {
  const { stdout } = await exec(root, 'git', [
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ]);
  for (const file of stdout.split('\0').filter((file) => file && existsSync(join(root, file))))
    cpSync(join(root, file), join(clone, file));
  await exec(clone, 'git', ['init']);
  await exec(clone, 'git', ['add', '.']);
  await exec(clone, 'git', [
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '-qm',
    'Test',
  ]);
});

const SOURCES = {
  'a tarball': async () =>
    join(clone, JSON.parse((await exec(clone, 'npm', ['pack', '--json'])).stdout)[0].filename),
  'a git URL': () => `git+${pathToFileURL(clone)}`,
};

const entries = Object.keys(JSON.parse(readFileSync(join(root, 'package.json'))).exports)
  .filter((entry) => entry !== './package.json')
  .map((entry) => entry.replace('.', 'causeline'));

/** The preload of the await transform starts as it is loaded, and so asks for its parser. */
const NEEDS_PEERS = 'causeline/await-traces';

const CRASH = `init({ adapters: [sentry(Sentry, { dsn: process.env.DSN })], flushTimeout: 30_000 });
  throw new TraceableError('outer', { cause: new RangeError('root') });`;

const TYPED = `import { TraceableError, findCause, init, trace, type Adapter, type Report } from 'causeline';
  ${entries.map((entry, index) => `import * as entry${index} from '${entry}'; void entry${index};`).join('\n')}
  const adapter: Adapter = { name: 'mine', send: (report: Report) => void report.links[0].message };
  init({ adapters: [adapter], outbox: { directory: '.' } });
  const found: RangeError | undefined = findCause(new TraceableError('x'), RangeError);
  const traced: [number, Promise<string>] = [trace(() => 1), trace(Promise.resolve('a'))];
  // @ts-expect-error
  init({ flushTimeout: '2s' });`;

const FILES = {
  'package.json': '{ "name": "app", "private": true }',
  'every-entry.cjs': `for (const entry of ${JSON.stringify(entries)}) if (entry !== '${NEEDS_PEERS}') require(entry);`,
  'app.mjs': `import * as Sentry from '@sentry/node'; import { init, TraceableError } from 'causeline'; import { sentry } from 'causeline/sentry'; ${CRASH}`,
  'app.cjs': `const Sentry = require('@sentry/node'); const { init, TraceableError } = require('causeline'); const { sentry } = require('causeline/sentry'); ${CRASH}`,
  'typed.mts': TYPED,
  'typed.cts': TYPED,
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      strict: true,
      noEmit: true,
      module: 'nodenext',
      types: [],
      skipLibCheck: false,
    },
  }),
};

test.each(Object.entries(SOURCES))(
  'an empty app installs it from %s, type-checks, and reports a crash',
  { timeout: 600_000 },
  async (_, source) => {
    const app = mkdtempSync(join(scratch, 'app-'));
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(app, name), text);
    await exec(app, 'npm', ['install', await source()]);

    // With no vendor's SDK, msw or framework in sight.
    expect(readdirSync(join(app, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
      'causeline',
    ]);
    expect(await exec(app, process.execPath, ['every-entry.cjs'])).toEqual({
      stdout: '',
      stderr: '',
    });
    expect(
      await exec(app, join(root, 'node_modules/.bin/tsc'), []).catch(({ stdout }) => ({ stdout })),
    ).toMatchObject({ stdout: '' });

    mkdirSync(join(app, 'node_modules/@sentry'));
    symlinkSync(
      join(PROJECT, 'node_modules/@sentry/node'),
      join(app, 'node_modules/@sentry/node'),
      'junction',
    );
    const vendor = closing(await mockSentry({ loopback: true }));
    for (const script of ['app.mjs', 'app.cjs']) {
      await expect(
        exec(app, process.execPath, [script], { DSN: vendor.dsn }),
      ).rejects.toMatchObject({ code: 1 });
    }
    expect(vendor.reports.map(({ level, rootCause }) => [level, rootCause.type])).toEqual([
      ['fatal', 'RangeError'],
      ['fatal', 'RangeError'],
    ]);
  },
);
