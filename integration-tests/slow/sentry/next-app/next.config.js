import { join } from 'node:path';
import { withSentryConfig } from '@sentry/nextjs/config';

// Sentry's build step must not call Sentry.
export default withSentryConfig(
  { turbopack: { root: join(import.meta.dirname, '..') } },
  {
    telemetry: false,
    silent: true,
    sourcemaps: { disable: true },
    release: { create: false, finalize: false },
  },
);
