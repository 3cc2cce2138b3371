import * as Sentry from '@sentry/nextjs';
import { nextErrors } from 'causeline/frameworks';

export async function register() {
  if (process.env.NEXT_RUNTIME === 'nodejs') (await import('../set-up.js')).setUp(Sentry);
}

const ours = nextErrors();

// An app that has added the hook may well have kept Sentry's.
export async function onRequestError(...given) {
  Sentry.captureRequestError(...given);
  if (globalThis.reporting.hasAdapter) await ours(...given);
}
