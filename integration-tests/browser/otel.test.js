import { mockOtlp } from 'causeline/testing';
import { expect, test } from 'vitest';
import { sampleOf } from '../../bench/bundles.js';
import { closing } from '../support/app.js';
import { bundle } from '../support/site.js';
import { PATIENCE, titles, useShop } from './shop.js';

const createShop = useShop();

test("the manual's set-up for OpenTelemetry reports, on the active span if there is one", async () => {
  const collector = closing(await mockOtlp({ loopback: true }));
  const app = await bundle(`
    import { trace } from '@opentelemetry/api';
    import { capture } from 'causeline';
    const url = '${collector.tracesUrl}';
    ${sampleOf('vendors/opentelemetry.md', 'In a page')}
    trace.getTracer('shop').startActiveSpan('pay', (span) => {
      capture(new Error('declined', { cause: new TypeError('no card') }), { handled: false });
      span.end();
    });
    setTimeout(() => { throw new RangeError('uncaught'); });`);
  const shop = await createShop('', {
    'index.html': '<script type="module" src="/otel.js"></script>',
    'otel.js': app,
  });
  await shop.open();

  const reports = await collector.waitFor(2, PATIENCE);
  expect(reports.map((report) => [...titles(report), report.span.name === 'pay']).sort()).toEqual([
    ['Error: declined', 'TypeError: no card', true],
    ['RangeError: uncaught', false],
  ]);
});
