// The OpenTelemetry Collector's own receivers, which otel-tui embeds. What they have taken is read off its screen.

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createApp } from '../../support/app.js';
import { fromConda } from '../../support/conda.js';
import { PROTOCOLS } from './collector.js';
import { runScript } from './shop.js';
import { freePort } from '../../support/free-port.js';

const TOKEN = 'shop-only';
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 200 });

async function startCollector() {
  const [viewer, terminal] = [fromConda('otel-tui=0.7.1', 'otel-tui'), fromConda('tmux', 'tmux')];
  const [http, grpc] = [await freePort(), await freePort()];
  const socket = join(createApp().folder, 's');
  const tmux = (...args) => String(execFileSync(terminal, ['-S', socket, ...args]));
  const command = `AUTH_TOKEN=${TOKEN} '${viewer}' --host 127.0.0.1 --http ${http} --grpc ${grpc} --disable-internal-metrics`;
  tmux('new-session', '-d', '-x', '250', '-y', '60', command);
  onTestFinished(() => tmux('kill-server'));
  await until(() => fetch(`http://127.0.0.1:${http}`).catch(() => false));
  return { http, grpc, screen: () => tmux('capture-pane', '-p'), tmux };
}

test('a real Collector takes a crash by each protocol', { timeout: 300_000 }, async () => {
  const collector = await startCollector();
  const services = PROTOCOLS.map((protocol) => `by-${protocol.replace('/', '-')}`);
  for (const [index, protocol] of PROTOCOLS.entries()) {
    const url = `http://127.0.0.1:${protocol === 'grpc' ? collector.grpc : collector.http}`;
    const { code, stderr } = await runScript('boot.cjs', url, protocol, {
      CAUSELINE: JSON.stringify({ otel: { signal: 'both' } }),
      CRASH_AFTER_MS: '300',
      OTEL_SERVICE_NAME: services[index],
      OTEL_EXPORTER_OTLP_HEADERS: `authorization=Bearer%20${TOKEN}`,
    });
    expect([code, stderr]).toEqual([1, expect.not.stringContaining('Causeline:')]);
  }

  const shows = (text) => () =>
    services.every((service) => new RegExp(`${service}.*${text}`).test(collector.screen()));
  await until(shows('exception'));
  // Its third page lists the log records.
  collector.tmux('send-keys', 'Tab', 'Tab');
  await until(shows('FATAL'));
});
