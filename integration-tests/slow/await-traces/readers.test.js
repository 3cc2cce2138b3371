// Tools that read the code as it runs, beside the same run without the transform.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { mockSentry } from 'causeline/testing';
import { NODES } from '../../support/nodes.js';
import { PRELOAD, envIn, folderWith, node, outputOf } from './shop.js';

const ASSERTS = `
const order = { total: 0 };
const paid = async () => false;
const checks = [
  async () => {
    assert(order.total > 0);
    await paid();
  },
  async () => {
    await paid();
    assert.ok(await paid());
  },
  async () => {
    try {
      await Promise.reject(order);
    } catch (error) {
      // What was thrown
      check(error.total);
    }
  },
  async () => { await paid(); assert(order.total); },
  async () => assert.ok(await paid()),
  async () => {
    if (!(await paid())) assert.strict(order.total);
  },
  async () => {
    check((await paid()) !== (await paid()));
  },
];
Promise.all(checks.map((run) => run().catch((error) => error))).then((errors) =>
  console.log(JSON.stringify({
    messages: errors.map(({ message }) => message),
    traced: errors.map((error) => !!global.__causeline?.read(error)),
  })),
);`;

const ASSERT_FILES = {
  'app.mjs': `import assert, { ok as check } from 'node:assert';${ASSERTS}`,
  'app.cjs': `const assert = require('assert'), { ok: check } = require('assert');${ASSERTS}`,
};

const LOCALS = `import * as Sentry from '@sentry/node';
import { setTimeout as sleep } from 'node:timers/promises';

Sentry.init({ dsn: process.argv[2], includeLocalVariables: true });

async function pay(user) {
  const retries = 3;
  const { total } = await { total: 42 };
  let tries = await 1;
  const timer = await { stop: () => timer };
  const currency = 'EUR';
  tries++;
  await charge(total);
}

async function charge(amount) {
  const fee = amount / 2;
  throw new Error('Declined');
}

// Sentry's debugger takes a while to attach, and then leaves the variables on the error.
const failure = () => sleep(50).then(() => pay('ada')).catch((error) => error);
while (Object.keys(await failure()).length === 0);
Sentry.captureException(await failure());
await Sentry.close();`;

const COVERED = {
  'total.js': `export async function total(load) {
  try {
    const cart = await load();
    return cart.length;
  } catch (error) {
    return String(error);
  }
}`,
  'total.test.js': `import { total } from './total.js';
    const { test } = await import(process.env.VITEST ? 'vitest' : 'node:test');
    test('total', () => Promise.all([total(() => []), total()]));`,
  'vitest.config.js': `import { awaitTraces } from 'causeline/plugin';
    export default { plugins: process.env.TRACE ? [awaitTraces.vite()] : [] };`,
};

for (const { name, path } of NODES) {
  for (const file of Object.keys(ASSERT_FILES)) {
    await test(`assert has Node's own message, in ${file} on ${name}`, () => {
      const folder = folderWith('asserts', ASSERT_FILES);
      const [plain, traced] = [[], PRELOAD].map((flags) =>
        outputOf(node(folder, [...flags, file], {}, path)),
      );

      assert.deepEqual(traced.messages, plain.messages);
      assert.deepEqual(traced.traced.slice(0, 3), [true, true, true]);
    });
  }

  await test(`Sentry gets a function's own variables, on ${name}`, async (t) => {
    const cwd = folderWith('locals', { 'app.js': LOCALS });
    const variablesWith = async (flags) => {
      const sentry = await mockSentry({ loopback: true });
      t.after(() => sentry.close());
      const options = { cwd, env: envIn(cwd), timeout: 120_000 };
      await promisify(execFile)(path, [...flags, 'app.js', sentry.dsn], options);
      const { frames } = sentry.reports[0].event.exception.values[0].stacktrace;
      return frames.slice(-2).map(({ vars }) => vars);
    };
    const [plain, traced] = await Promise.all([[], PRELOAD].map(variablesWith));

    assert.deepEqual(plain[1], { amount: 42, fee: 21 });
    assert.deepEqual([plain[0].total, plain[0].tries], [42, 2]);
    assert.deepEqual(traced, plain);
  });

  await test(`Node's coverage is the same, on ${name}`, () => {
    const folder = folderWith('coverage', COVERED);
    const args = ['--test', '--experimental-test-coverage', 'total.test.js'];
    const [plain, traced] = [[], PRELOAD].map(
      (flags) => node(folder, [...flags, ...args], {}, path).stdout,
    );

    for (const report of [plain, traced]) assert.match(report, /total\.js( *\| +100\.00){3}/);
    assert.match(traced, /no await traces while Node measures coverage/);
  });
}

await test("Vitest's coverage is the same", () => {
  const folder = folderWith('vitest', COVERED);
  const vitest = join(import.meta.dirname, 'node_modules/vitest/vitest.mjs');
  const [plain, traced] = ['', '1'].map((TRACE) => {
    node(folder, [vitest, 'run', '--coverage', '--coverage.reporter=json-summary'], { TRACE });
    return JSON.parse(readFileSync(join(folder, 'coverage/coverage-summary.json'), 'utf8')).total;
  });

  assert.equal(plain.statements.pct, 100);
  assert.deepEqual(traced, plain);
});
