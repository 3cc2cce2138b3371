import { runningReporter } from '@causeline/core/for-integrations';
import { init } from '@causeline/node';
import { createAdapter } from '@causeline/otel/for-register';
import { findPackage } from './find-package.js';
import { sentryOnDemand } from './sentry-on-demand.js';

/** Reports to Sentry and OpenTelemetry, as far as the app has them, and otherwise prints. */
export function register(): void {
  // An earlier preload has called `init`, and its choices stand.
  if (runningReporter()) return;

  const dsn = process.env.SENTRY_DSN?.trim();
  const load = dsn ? findPackage('@sentry/node') : undefined;
  const sentry = dsn && load ? [sentryOnDemand(load, dsn)] : [];
  const otel = createAdapter({}, (report, { print }) => {
    if (sentry.length === 0) print(report);
  });
  init({ adapters: [...sentry, otel] });

  if (dsn && !load) {
    runningReporter()?.warn(
      'SENTRY_DSN is set, but the Sentry SDK is missing, so nothing goes to Sentry. Run: npm install @sentry/node',
    );
  }
}
