import * as Sentry from '@sentry/browser';
import { init } from 'causeline';
import { sentry } from 'causeline/sentry';

// Without a DSN, reports are printed to the browser's console.
init({ adapters: [sentry(Sentry.init({ dsn: import.meta.env.VITE_SENTRY_DSN }))] });
