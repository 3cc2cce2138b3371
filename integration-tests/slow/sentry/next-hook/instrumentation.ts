import { nextErrors } from 'causeline/frameworks';
import type { Instrumentation } from 'next';

export async function register() {
  if (!process.env.COLLECTOR) return;
  const { init } = await import('causeline');
  const collector = {
    name: 'collector',
    async send(report: unknown) {
      await fetch(process.env.COLLECTOR!, { method: 'POST', body: JSON.stringify(report) });
    },
  };
  // Next makes its digest of the stack, so a longer stack would change the response.
  const options = { stackTraceLimit: false, flushTimeout: 60_000 } as const;
  if (process.env.NEXT_RUNTIME === 'nodejs') {
    const Sentry = await import('@sentry/node');
    const { sentry } = await import('causeline/sentry');
    init({ adapters: [sentry(Sentry, { dsn: process.env.DSN }), collector], ...options });
  } else {
    init({ adapters: [collector], ...options });
  }
}

// One build serves as the app with the hook and as the app without it.
export const onRequestError: Instrumentation.onRequestError | undefined = process.env.COLLECTOR
  ? nextErrors()
  : undefined;
