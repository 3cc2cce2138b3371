import { join } from 'node:path';
import { PROJECT, closing, createApp } from '../support/app.js';
import { startReceiver } from './receiver.js';

export const SDKS = ['@sentry/node', 'sentry-node-10', 'sentry-node-9'];

/** Runs a script that has Causeline and an SDK, which gets `options`. Gives its error events, and how it ended. */
export async function runScript(sdk, script, options = '') {
  const receiver = closing(await startReceiver());
  const source = `import * as Sentry from '${sdk}';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { capture, flush, init } from 'causeline';
    import { sentry } from 'causeline/sentry';
    init({ adapters: [sentry(Sentry, { dsn: '${receiver.dsn}', ${options} })], flushTimeout: 60_000 });
    ${script}`;
  const app = createApp({ 'app.mjs': source }, { project: join(PROJECT, 'apps/sentry') });
  const ended = await app.run('app.mjs');
  return { ...ended, events: receiver.all('event'), stored: app.stored() };
}

/** How many failures the events stand for. */
export function countOf(...events) {
  return events.reduce((sum, { tags }) => sum + Number(tags?.['causeline.occurrences'] ?? 1), 0);
}

/** The message of the thrown error. */
export function messageOf({ exception }) {
  return exception?.values.at(-1).value;
}
