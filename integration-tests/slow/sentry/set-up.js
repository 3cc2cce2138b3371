import { capture, flush, init } from 'causeline';
import { sentry, sentryIntegration } from 'causeline/sentry';

/** Sets a server's SDK up in the form that `FORM` names. */
export function setUp(Sentry) {
  const { DSN: dsn, FORM: form } = process.env;
  const options = { dsn, release: 'shop@1', tracesSampleRate: 1 };
  if (form === 'sentry(Sentry, options)') init({ adapters: [sentry(Sentry, options)] });
  else
    Sentry.init({
      ...options,
      integrations: form === 'sentryIntegration()' ? [sentryIntegration()] : [],
    });
  if (form === 'sentry(Sentry)') init({ adapters: [sentry(Sentry)] });

  const hasAdapter = form.startsWith('sentry(');
  globalThis.reporting = {
    hasAdapter,
    report: hasAdapter ? capture : Sentry.captureException,
    settle: () => flush(30_000).then(() => Sentry.flush(30_000)),
    failure: (what) =>
      new Error(`${what} failed`, {
        cause: new TypeError(`${what} refused: Bearer ${'abcdef'.repeat(3)}`),
      }),
  };
}
