import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { NEWER, OLDEST } from '../browser/oldest.js';
import { bundle } from '../support/site.js';

const REPORTING = [
  '',
  '/lazy',
  '/sentry',
  '/crashlytics',
  '/otel',
  '/frameworks',
  '/await-runtime',
];
const COMPANIONS = ['/result', '/failures', '/listenable', '/command', '/locator'];

/** The code asks whether these are there before it uses them. */
const OPTIONAL = [
  'reportError',
  'requestIdleCallback',
  'Crypto.prototype.randomUUID',
  'AggregateError',
];

function builtCodeOf(entries) {
  const source = entries.map(
    (entry, index) => `import * as $${index} from 'causeline${entry}'; use($${index});`,
  );
  return bundle(source.join(''), { define: { 'process.env.NODE_ENV': '"development"' } });
}

test('the reporting path has no syntax that the oldest browsers lack', async () => {
  const code = await builtCodeOf(REPORTING);
  const lines = (target) => transformSync(code, { target }).code.split('\n');
  const lowered = new Set(lines(OLDEST));

  expect(lines('esnext').filter((line) => !lowered.has(line))).toEqual([]);
});

test('nothing for pages calls a function that the oldest browsers lack', async () => {
  const { code } = transformSync(await builtCodeOf([...REPORTING, ...COMPANIONS]), {
    minifyWhitespace: true,
  });
  const isCalled = (name) =>
    new RegExp(`${name.replace(/^\w+\.prototype/, '').replace('.', '\\.')}\\(`).test(code);

  expect(NEWER.filter((name) => !OPTIONAL.includes(name) && isCalled(name))).toEqual([]);
});
