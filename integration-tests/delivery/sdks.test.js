// Each way to end also sends what the vendor's SDK holds itself.

import { describe, expect, test } from 'vitest';
import { closing, run } from '../support/app.js';
import { silentHost } from '../support/hosts.js';
import { NODES } from '../support/nodes.js';
import { VENDORS } from '../support/vendors.js';

const [, SENTRY, OTEL] = VENDORS;

const HOLDING = [
  {
    ...SENTRY,
    adapter: ({ dsn }) =>
      `sentry(Sentry, { dsn: '${dsn}', tracesSampleRate: 1, enableLogs: true })`,
    work: `Sentry.startSpan({ name: 'own span' }, () => Sentry.logger.info('own log'));
      Sentry.captureMessage('own event');`,
    held: ['own span', 'own log', 'own event'],
  },
  {
    ...OTEL,
    imports: (mock) => `${OTEL.imports(mock)}
      import { trace } from '@opentelemetry/api'; import { logs } from '@opentelemetry/api-logs';`,
    work: `trace.getTracer('shop').startSpan('own span').end();
      logs.getLogger('shop').emit({ body: 'own log' });`,
    held: ['own span', 'own log'],
  },
];

const ENDINGS = {
  flush: (work) => `${work} await causeline.flush();`,
  close: (work) => `${work} await causeline.close();`,
  serverless: (work) => `await serverless(() => { ${work} })();`,
};

const sourceOf = (vendor, mock, script, flushTimeout) => `import { init } from 'causeline';
  import { serverless } from 'causeline/frameworks';
  ${vendor.imports(mock)}
  const causeline = init({ adapters: [${vendor.adapter(mock)}], flushTimeout: ${flushTimeout} });
  ${script}
  console.log('done');
  process.exit();`;

describe.each(HOLDING)('with $name,', (vendor) => {
  test.each(Object.keys(ENDINGS).flatMap((ending) => NODES.map((node) => ({ ending, ...node }))))(
    '$ending sends its spans and logs on $name',
    async ({ ending, path: runtime }) => {
      const mock = closing(await vendor.mock());
      await run(sourceOf(vendor, mock, ENDINGS[ending](vendor.work), 60_000), { runtime });
      expect(vendor.held.filter((text) => mock.bodies.join().includes(text))).toEqual(vendor.held);
    },
  );

  test('a flush ends at its time-out, though the SDK has had no answer', async () => {
    const host = await silentHost();
    const addresses = { url: `http://${host}`, dsn: `http://key@${host}/1` };
    const script = `setTimeout(() => console.log('held'), 8000); ${ENDINGS.flush(vendor.work)}`;
    expect((await run(sourceOf(vendor, addresses, script, 300))).stdout).toBe('done\n');
  });
});
