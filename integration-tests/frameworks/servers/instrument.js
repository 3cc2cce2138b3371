// Loaded with --import, as Sentry asks, so that it can instrument the framework.

import { appendFileSync } from 'node:fs';
import { init } from 'causeline';
import { sentry } from 'causeline/sentry';

const { SENTRY_FORM: form, DSN: dsn } = process.env;
const Sentry = form && (await import('@sentry/node'));
const file = {
  name: 'file',
  send: (report) => appendFileSync('reports.jsonl', `${JSON.stringify(report)}\n`),
};

if (form === 'sentry(Sentry)') Sentry.init({ dsn });
const vendor = form ? [sentry(Sentry, form === 'sentry(Sentry)' ? undefined : { dsn })] : [];

init({
  adapters: [...vendor, file],
  ignore: ['Known noise'],
  beforeReport: (report) => (report.links[0].message === 'Dropped on review' ? null : report),
  rateLimit: false,
  flushTimeout: 60_000,
});
