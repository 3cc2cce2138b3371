// The vendors that the tests of a process's end, and the soak, run against. A vendor is one row.

import { mockOtlp, mockSentry } from 'causeline/testing';
import { mockWebhook, webhookAdapter } from './webhook.js';

/**
 * `mock` starts its server. `imports` and `adapter` give source text for that server.
 * `sendsAtExit` says that the adapter has `requestAtExit`.
 */
export const VENDORS = [
  {
    name: 'webhook',
    sendsAtExit: true,
    mock: () => mockWebhook(),
    imports: () => '',
    adapter: ({ url }) => webhookAdapter(url),
  },
  {
    name: 'sentry',
    sendsAtExit: true,
    mock: () => mockSentry({ loopback: true }),
    imports: () =>
      "import * as Sentry from '@sentry/node'; import { sentry } from 'causeline/sentry';",
    adapter: ({ dsn }) => `sentry(Sentry, { dsn: '${dsn}' })`,
  },
  {
    name: 'otel',
    sendsAtExit: true,
    mock: () => mockOtlp({ loopback: true }),
    imports: ({ url }) => `import { otel } from 'causeline/otel';
      import { createSdk } from '${new URL('../otel/sdk.js', import.meta.url)}';
      createSdk('${url}').register();`,
    adapter: () => 'otel()',
  },
];

export const SENDING_AT_EXIT = VENDORS.filter(({ sendsAtExit }) => sendsAtExit);

/** The first lines of an app that reports to a vendor's mock. `options` is source text. */
export function withVendor(vendor, mock, options = '') {
  return `import { init, capture, flush } from 'causeline';
    ${vendor.imports(mock)}
    init({ adapters: [${vendor.adapter(mock)}], flushTimeout: 60_000, ${options} });
    const failure = () => new Error('bo' + 'om', { cause: new Error('root') });`;
}

/** What has arrived, once for each id: a send that the exit cut short may arrive too. */
export function arrivals({ reports }) {
  const byId = new Map(reports.map((report) => [report.id, report]));
  return [...byId.values()].map(({ level, rootCause }) => `${level} ${rootCause.message}`);
}
