// A collector for each of OTLP's three protocols. It turns what it takes into OTLP's JSON, and hands
// that to `mockOtlp`, so one test reads them all.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import grpc from '@grpc/grpc-js';
import { mockOtlp } from 'causeline/testing';
import protobuf from 'protobufjs';
import { spansIn } from '../../otel/spans.js';
import { closing } from '../../support/app.js';

export const PROTOCOLS = ['http/protobuf', 'grpc', 'http/json'];

const schema = protobuf.loadSync(join(import.meta.dirname, 'otlp.proto'));

function jsonOf(signal, bytes) {
  const type = schema.lookupType(signal === 'traces' ? 'Traces' : 'Logs');
  const request = type.toObject(type.decode(bytes), { longs: String, bytes: String });
  return JSON.stringify(request, (key, value) =>
    key.endsWith('Id') ? Buffer.from(value, 'base64').toString('hex') : value,
  );
}

/** `refusals` maps `traces` or `logs` to the `{ http, grpc }` statuses that it is answered with. */
export async function startCollector(protocol, refusals = {}) {
  const mock = closing(await mockOtlp({ loopback: true }));
  const requests = [];
  const headersSeen = [];

  async function take(signal, bytes, sentHeaders) {
    requests.push(bytes);
    headersSeen.push(sentHeaders);
    if (refusals[signal]) return refusals[signal];
    const body = protocol === 'http/json' ? bytes : jsonOf(signal, bytes);
    const headers = { 'content-type': 'application/json' };
    await fetch(`${mock.url}/v1/${signal}`, { method: 'POST', headers, body });
    return undefined;
  }

  const port = await (protocol === 'grpc' ? serveGrpc : serveHttp)(take);
  return {
    url: `http://127.0.0.1:${port}`,
    reports: mock.reports,
    waitFor: (count) => mock.waitFor(count, 60_000),
    requests,
    headers: headersSeen,
    spans: () => spansIn(mock),
    wire: () => Buffer.concat(requests).toString(),
  };
}

async function serveHttp(take) {
  const server = createServer(async (request, response) => {
    const { url, headers } = request;
    const sent = await buffer(request);
    const bytes = headers['content-encoding'] === 'gzip' ? gunzipSync(sent) : sent;
    const refusal = await take(url.split('/').at(-1), bytes, headers);
    response.writeHead(refusal?.http ?? 200).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  closing({ close: () => void server.close().closeAllConnections() });
  return server.address().port;
}

function serveGrpc(take) {
  const server = new grpc.Server();
  const services = { traces: 'trace.v1.TraceService', logs: 'logs.v1.LogsService' };
  const asIs = (bytes) => bytes;
  for (const [signal, service] of Object.entries(services)) {
    const handle = async ({ request }, answer) => {
      const refusal = await take(signal, request);
      answer(refusal ? { code: refusal.grpc, details: 'not here' } : null, Buffer.alloc(0));
    };
    server.register(
      `/opentelemetry.proto.collector.${service}/Export`,
      handle,
      asIs,
      asIs,
      'unary',
    );
  }
  closing({ close: () => server.forceShutdown() });
  const bind = promisify(server.bindAsync.bind(server));
  return bind('127.0.0.1:0', grpc.ServerCredentials.createInsecure());
}
