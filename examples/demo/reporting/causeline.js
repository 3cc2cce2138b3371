import * as Sentry from '@sentry/node';
import { init } from 'causeline';
import { crashlytics } from 'causeline/crashlytics';
import { otel } from 'causeline/otel';
import { sentry } from 'causeline/sentry';
import * as Crashlytics from 'firebase/crashlytics';
import { dsn, endpointUrl, firebaseApp, registerTracing } from './sdks.js';

registerTracing();

init({
  adapters: [
    sentry(Sentry, { dsn }),
    crashlytics(Crashlytics, { app: firebaseApp(), endpointUrl }),
    otel(),
  ],
  flushTimeout: 20_000,
});
