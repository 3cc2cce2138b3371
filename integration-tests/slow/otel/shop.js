import { once } from 'node:events';
import { get } from 'node:http';
import { join } from 'node:path';
import { createApp } from '../../support/app.js';
import { startCollector } from './collector.js';

const project = import.meta.dirname;

/** Points the SDK at a collector, and at nothing else. */
function environmentFor(url, protocol) {
  return {
    OTEL_EXPORTER_OTLP_ENDPOINT: url,
    OTEL_EXPORTER_OTLP_PROTOCOL: protocol,
    OTEL_NODE_RESOURCE_DETECTORS: 'env,process',
    OTEL_METRICS_EXPORTER: 'none',
    // So that nothing leaves by the clock.
    OTEL_BSP_SCHEDULE_DELAY: '600000',
  };
}

export function runScript(name, url, protocol, more) {
  const env = { ...environmentFor(url, protocol), ...more };
  return createApp({}, { project }).run(join(project, 'app', name), { env });
}

/** Starts the shop and a collector for it. Without `causeline`, the shop has the plain SDK. */
export async function openShop(protocol, { causeline, env, refusals } = {}) {
  const collector = await startCollector(protocol, refusals);
  const app = createApp({}, { project });
  const { child, output, ended } = app.start(join(project, 'app/shop.cjs'), {
    env: {
      ...environmentFor(collector.url, protocol),
      CAUSELINE: causeline && JSON.stringify(causeline),
      ...env,
    },
  });
  await Promise.race([
    once(child.stdout, 'data'),
    ended.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  const port = Number(output.stdout);

  return {
    ...collector,
    ended,
    stored: app.stored,
    /** Resolves with the status, or with nothing if the shop dies first. */
    visit: (path, headers) =>
      new Promise((resolve) => {
        get({ host: '127.0.0.1', port, path, headers, agent: false }, (response) => {
          response.resume().on('end', () => resolve(response.statusCode));
        }).on('error', () => resolve(undefined));
      }),
    close() {
      child.stdin.end();
      return ended;
    },
  };
}
