import { Client as Temporal, Connection } from '@temporalio/client';
import { Client as QStash } from '@upstash/qstash';
import { Queue } from 'bullmq';
import { Kafka } from 'kafkajs';
import { customer, password } from '../../planted.js';
import { api, host, ports } from '../ports.js';

const qstash = new QStash({ baseUrl: `${api}/qstash`, token: password, enableTelemetry: false });
const temporal = new Temporal({
  connection: Connection.lazy({ address: `${host}:${ports.grpc}` }),
});

export default {
  async bullmq(other, id) {
    const queue = new Queue('mail', {
      connection: { host, port: ports.redis, password: 'shop-only' },
    });
    try {
      const job = await queue.add('welcome', customer, { jobId: `job-${id}` });
      await (other ? job.promote() : job.retry());
    } finally {
      await queue.close();
    }
  },
  // Its broker is an HTTP server, which hangs up.
  async kafkajs(other) {
    const brokers = other ? [] : [`${host}:${ports.http}`];
    const sasl = { mechanism: 'plain', username: 'shop', password };
    await new Kafka({ brokers, sasl, logLevel: 0, retry: { retries: 0 } }).admin().connect();
  },
  '@upstash/qstash': async (other) =>
    await qstash.publishJSON({ urlGroup: other ? 'locked' : 'mail', body: customer }),
  '@temporalio/client': async (other, id) =>
    await temporal.workflow[other ? 'signalWithStart' : 'start']('welcome', {
      workflowId: `welcome-${id}`,
      taskQueue: 'mail',
      signal: 'paid',
      args: [customer],
    }),
};
