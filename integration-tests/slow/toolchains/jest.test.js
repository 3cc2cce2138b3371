import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { ENTRIES, HERE, createApp } from './app.js';

const IMPORTS = `import { TraceableError, capture, flush, init } from 'causeline';
  import { fail } from 'causeline/result';
  import { memoryAdapter } from 'causeline/testing';
  ${ENTRIES.map((entry) => `import '${entry}';`).join('\n')}`;
const REQUIRES = IMPORTS.replace(/import (.*) from (.*);/g, 'const $1 = require($2);').replace(
  /import (.*);/g,
  'require($1);',
);

const REPORTS = `test('a failure arrives with its cause, and its call site is in this file', async () => {
    const memory = memoryAdapter();
    const { close } = init({ adapters: [memory], outbox: false });
    capture(new TraceableError('outer', { cause: fail(new RangeError('root')) }));
    capture('text');
    expect(await flush()).toBe(true);
    expect(memory.reports[0].links.map(({ type }) => type)).toEqual(['TraceableError', 'RangeError']);
    expect(JSON.stringify(memory.reports[1].callSite)).toMatch(/^[^}]*app\\.test/);
    await close();
  });`;

const IN_A_WINDOW = `test('an error event of the window is reported', async () => {
    const memory = memoryAdapter();
    const { close } = init({ adapters: [memory], keepNoise: true });
    window.dispatchEvent(new ErrorEvent('error', { error: new TypeError('in the page') }));
    await close();
    expect(memory.reports.map(({ mechanism }) => mechanism)).toEqual(['uncaughtException']);
  });`;

const BABEL = { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] };
const TYPESCRIPT = {
  compilerOptions: { strict: true, module: 'commonjs', target: 'es2021', skipLibCheck: true },
};

const SETUPS = {
  plain: [1, { 'app.test.js': REQUIRES + REPORTS }],
  Babel: [1, { 'app.test.js': IMPORTS + REPORTS, 'babel.config.json': BABEL }],
  'ts-jest': [
    1,
    { 'app.test.ts': IMPORTS + REPORTS, 'tsconfig.json': TYPESCRIPT },
    '--preset=ts-jest',
  ],
  jsdom: [2, { 'app.test.js': REQUIRES + REPORTS + IN_A_WINDOW }, '--env=jsdom'],
};

for (const version of [29, 30]) {
  for (const [name, [count, files, ...flags]] of Object.entries(SETUPS)) {
    await test(`every entry point loads in Jest ${version}, ${name}`, async (t) => {
      const project = join(HERE, `apps/jest-${version}`);
      const jest = join(project, 'node_modules/jest/bin/jest.js');
      const { code, stdout, stderr } = await createApp(t, files, project).node(
        jest,
        '--json',
        '--no-watchman',
        ...flags,
      );
      assert.equal(code, 0, stderr);
      assert.equal(JSON.parse(stdout).numPassedTests, count);
    });
  }
}
