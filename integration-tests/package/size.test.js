import { expect, test } from 'vitest';
import { PAGES, addedBy } from '../../bench/bundles.js';
import { bundle } from '../support/site.js';

test.each(PAGES)('a page gains at most $ceiling bytes from $name', async (page) => {
  expect(await addedBy(page)).toBeLessThanOrEqual(page.ceiling);
});

test('the reporting path holds no companion, no tool and nothing for Node', async () => {
  const entries = ['', '/sentry', '/crashlytics', '/otel', '/frameworks'];
  const code = await bundle(entries.map((entry) => `export * from 'causeline${entry}';`).join(''));

  const packages = code.match(/(?<=causeline\/dist\/modules\/)[\w/-]+(?=\/src\/)/g);
  expect([...new Set(packages)].sort()).toEqual([
    'adapters/crashlytics',
    'adapters/otel',
    'adapters/sentry',
    'core',
    'hosts/browser',
    'integrations/frameworks',
  ]);
});
