import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startReceiver, titlesOf } from '../../sentry/receiver.js';
import { until } from './until.js';

/** The environment of a server, with a folder of its own for whatever it stores. */
export function environment(state) {
  return {
    PATH: process.env.PATH,
    NO_COLOR: '1',
    XDG_STATE_HOME: state,
    XDG_CONFIG_HOME: state,
    NEXT_TELEMETRY_DISABLED: '1',
    // Otherwise Next may ask a registry about its own optional packages.
    NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
  };
}

/** Starts a server that prints its address, asks it for each path, and gives what could be seen. */
export async function play(command, form, paths) {
  const receiver = await startReceiver();
  const state = mkdtempSync(join(tmpdir(), 'causeline-server-'));
  const env = { ...environment(state), DSN: receiver.dsn, FORM: form };
  const child = spawn(process.execPath, command, { cwd: import.meta.dirname, env });
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  try {
    const origin = await until(() => {
      if (child.exitCode !== null) throw new Error(`The server did not start: ${output}`);
      return /Ready/.test(output) && /http:\/\/127\.0\.0\.1:\d+/.exec(output)?.[0];
    });
    const statuses = [];
    for (const path of paths) {
      const response = await fetch(origin + path, { redirect: 'manual' });
      await response.text();
      statuses.push(response.status);
    }
    const buckets = receiver.all('sessions').flatMap(({ aggregates }) => aggregates);
    const total = (status) => buckets.reduce((sum, bucket) => sum + bucket[status], 0);
    return {
      statuses,
      sessions: { crashed: total('crashed'), errored: total('errored') },
      events: receiver.all('event').sort((a, b) => `${titlesOf(a)}`.localeCompare(titlesOf(b))),
      warnings: output.match(/Causeline:.*/g) ?? [],
    };
  } finally {
    child.kill('SIGKILL');
    await closed;
    receiver.close();
    rmSync(state, { recursive: true });
  }
}

/** What must be the same with Causeline as without it. Only the secret is not. */
export function summary({ events, ...rest }, secret = '[redacted]') {
  const errors = events.map((event) => ({
    titles: titlesOf(event).map((title) => title.replace(secret, '<secret>')),
    topFrames: event.exception.values.map(({ stacktrace }) => {
      const { filename, lineno, colno } = stacktrace.frames.at(-1);
      return `${filename}:${lineno}:${colno}`;
    }),
    handled: event.exception.values.at(-1).mechanism.handled,
    transaction: event.transaction,
    method: event.request?.method,
    route: event.contexts.nextjs,
    sdk: event.sdk.name,
  }));
  return { ...rest, errors };
}
