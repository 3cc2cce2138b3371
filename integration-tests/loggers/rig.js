import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import axios from 'axios';
import { init } from 'causeline';
import { PROJECT, closing } from '../support/app.js';

export const SERVICES = join(PROJECT, 'apps/services');
export const load = createRequire(join(SERVICES, 'package.json'));

export const SECRET = 'hunter2-Xq7';
export const CHAIN = ['Order failed', 'No route to postgres://app:[redacted]@db/main'];

export function failure() {
  const refused = new TypeError(`No route to postgres://app:${SECRET}@db/main`);
  return new Error('Order failed', { cause: Object.assign(refused, { code: 'ECONNREFUSED' }) });
}

/** Starts a reporter for one test, and gives the lists that its reports and its warnings arrive in. */
export function startReporting(options) {
  const reports = [];
  const warnings = [];
  const { flush } = closing(
    init({
      adapters: [{ name: 'test', send: (report) => void reports.push(report) }],
      onInternalError: ({ message }) => warnings.push(message),
      outbox: false,
      rateLimit: false,
      ...options,
    }),
  );
  return { warnings, reported: () => flush().then(() => reports) };
}

export function messagesOf({ links }) {
  return links.map(({ message }) => message);
}

/** Failures of real libraries, each of which holds the secret and has a fact that must stay. */
export const LIBRARIES = [
  {
    name: 'axios',
    fact: 'Card declined',
    async fail() {
      const server = closing(
        createServer((_, response) =>
          response
            .writeHead(402, { 'content-type': 'application/json' })
            .end('{"message":"Card declined"}'),
        ),
      );
      await once(server.listen(0, '127.0.0.1'), 'listening');
      const headers = { authorization: `Bearer ${SECRET}` };
      const url = `http://127.0.0.1:${server.address().port}/charges`;
      return axios.post(url, { note: SECRET }, { headers, proxy: false }).catch((error) => error);
    },
  },
  {
    name: 'Joi',
    fact: 'fails to match',
    fail() {
      const Joi = load('joi');
      const schema = Joi.object({ nickname: Joi.string().pattern(/^\d+$/) });
      return schema.validate({ nickname: SECRET }).error;
    },
  },
];
