import { expect, test } from 'vitest';
import { BUNDLES, sizeOf } from '../../bench/bundles.js';
import { PROJECT } from '../support/app.js';
import { bundle } from '../support/site.js';

test.each(BUNDLES)('$name stays within $ceiling bytes', ({ source, ceiling }) => {
  expect(sizeOf(source, PROJECT)).toBeLessThanOrEqual(ceiling);
});

test('the reporting path holds no companion', async () => {
  const entries = [
    'causeline',
    'causeline/sentry',
    'causeline/crashlytics',
    'causeline/otel',
    'causeline/frameworks',
  ];
  const code = await bundle(entries.map((entry) => `export * from '${entry}';`).join(''));
  expect(
    [...new Set(code.match(/(?<=causeline\/dist\/)(?!shared-)[a-z-]+(?=\.js)/g))].sort(),
  ).toEqual(['browser', 'crashlytics', 'frameworks', 'otel', 'sentry-page']);
});
