/** The first lines of an app that reports to Sentry. `options` and `sentryOptions` are source text. */
export function withSentry(dsn, options = '', sentryOptions = '') {
  return `import * as Sentry from '@sentry/node';
    import { init, capture, flush } from 'causeline';
    import { sentry } from 'causeline/sentry';
    const causeline = init({ adapters: [sentry(Sentry, { dsn: '${dsn}', ${sentryOptions} })], ${options} });`;
}

/**
 * The first lines of an app whose adapter takes a moment, as a vendor would, and then appends each
 * report to `reports.jsonl`. It starts ten times faster than one with an SDK.
 */
export function withFileAdapter(options = '') {
  return `import { appendFileSync } from 'node:fs';
    import { init, capture, flush } from 'causeline';
    const send = async (report) => {
      await new Promise((resolve) => setTimeout(resolve, 20));
      appendFileSync('reports.jsonl', JSON.stringify(report) + '\\n');
    };
    const causeline = init({ adapters: [{ name: 'file', send }], flushTimeout: 30_000, ${options} });`;
}
