import * as Sentry from '@sentry/node';
import { consoleAdapter, init } from 'causeline';
import { sentry } from 'causeline/sentry';

const dsn = process.env.SENTRY_DSN;

init({ adapters: [dsn ? sentry(Sentry, { dsn }) : consoleAdapter()] });
