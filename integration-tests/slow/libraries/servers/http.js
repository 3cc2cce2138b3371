// One server that answers as a REST API, S3, Stripe, OpenAI, SendGrid, GraphQL and tRPC do.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { TRPCError, initTRPC } from '@trpc/server';
import { fetchRequestHandler } from '@trpc/server/adapters/fetch';
import { graphql } from 'graphql';
import { rootValue, schema } from '../schema.js';
import { email } from '../planted.js';
import { providerAnswer } from './providers.js';

const HEADERS = {
  ...Object.fromEntries(
    Array.from({ length: 12 }, (_, n) => [`x-policy-${n}`, "default-src 'self'; ".repeat(8)]),
  ),
  'content-type': 'application/json',
  'set-cookie': 'sid=from-the-server',
  'x-request-id': 'req_7f3a',
};

const trpc = initTRPC.create({ isDev: false });
const refusing = trpc.procedure.mutation(() => {
  throw new TRPCError({ code: 'FORBIDDEN', message: 'Not allowed' });
});
const router = trpc.router({ signUp: refusing, charge: refusing });

async function answer(request, body) {
  const [, service, ...rest] = request.url.split(/[/?]/);
  const json = (status, value, headers) => [status, JSON.stringify(value), headers];
  const ofProvider = providerAnswer(service, request, body);
  if (ofProvider) return json(...ofProvider);
  if (service === 'graphql') {
    const { query, variables } = JSON.parse(body);
    return json(
      200,
      await graphql({ schema, rootValue, source: query, variableValues: variables }),
    );
  }
  if (service === 'trpc') {
    const req = new Request(`http://127.0.0.1${request.url}`, {
      method: 'POST',
      body,
      headers: request.headers,
    });
    const response = await fetchRequestHandler({ endpoint: '/trpc', req, router });
    return [response.status, await response.text()];
  }
  if (service === 'receipts') {
    const [status, code] = rest[0] === 'private' ? [403, 'AccessDenied'] : [404, 'NoSuchBucket'];
    const xml = `<Error><Code>${code}</Code><Message>The request was refused</Message><RequestId>req_7f3a</RequestId></Error>`;
    return [status, xml, { 'content-type': 'application/xml', 'x-amz-request-id': 'req_7f3a' }];
  }
  if (service === 'v1') {
    const error = {
      type: 'card_error',
      code: 'card_declined',
      decline_code: rest[0] === 'charges' ? 'stolen_card' : 'insufficient_funds',
      message: 'Your card was declined.',
      payment_method: {
        id: 'pm_1',
        billing_details: { email, name: 'Ada Private' },
        card: { last4: '4242' },
      },
    };
    return json(402, { error }, { 'request-id': 'req_7f3a' });
  }
  if (service === 'v3') {
    const field = JSON.parse(body).subject === 'Receipt' ? 'from' : 'to';
    return json(field === 'from' ? 403 : 400, {
      errors: [{ message: `${email} is not verified`, field }],
    });
  }
  if (service === 'openai') {
    return json(rest[0] === 'chat' ? 400 : 404, {
      error: { message: 'Too long', code: 'context_length_exceeded' },
    });
  }
  // Like many validators, it repeats what it was sent.
  const error = { code: 'REFUSED', message: `No account for ${email}` };
  return json(service === 'orders' ? 404 : 409, { error, received: body && JSON.parse(body) });
}

export async function startHttp() {
  const server = createServer(async (request, response) => {
    const [status, body, headers] = await answer(request, await text(request));
    response.writeHead(status, { ...HEADERS, ...headers }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { port: server.address().port, close: () => server.close().closeAllConnections() };
}
