import { once } from 'node:events';
import { promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import { SMTPServer } from 'smtp-server';
import { startMongo, startMysql, startPostgres, startRedis } from './databases.js';
import { startHttp } from './http.js';

async function startSmtp() {
  const refusal = (responseCode, message) => Object.assign(new Error(message), { responseCode });
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    // With pipelining, the frames of nodemailer's errors depend on how the packets arrive.
    hidePIPELINING: true,
    disableReverseLookup: true,
    allowInsecureAuth: true,
    onAuth: ({ username }, _, done) =>
      username === 'shop' ? done(null, { user: username }) : done(refusal(535, 'Invalid login')),
    onRcptTo: ({ address }, _, done) =>
      done(refusal(550, `<${address}>: Recipient address rejected`)),
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { port: server.server.address().port, close: () => server.close() };
}

const TEMPORAL = 'temporal.api.workflowservice.v1.WorkflowService';

async function startGrpc() {
  const server = new grpc.Server();
  for (const [method, code] of [
    ['Shop/SignUp', grpc.status.ALREADY_EXISTS],
    ['Shop/Charge', grpc.status.PERMISSION_DENIED],
    [`${TEMPORAL}/StartWorkflowExecution`, grpc.status.PERMISSION_DENIED],
    [`${TEMPORAL}/SignalWithStartWorkflowExecution`, grpc.status.ALREADY_EXISTS],
  ]) {
    const refuse = (call, done) => done({ code, details: 'Refused', metadata: call.metadata });
    server.register(`/${method}`, refuse, Buffer.from, String, 'unary');
  }
  const port = await promisify(server.bindAsync.bind(server))(
    '127.0.0.1:0',
    grpc.ServerCredentials.createInsecure(),
  );
  return { port, close: () => server.forceShutdown() };
}

const SERVERS = {
  http: startHttp,
  postgres: startPostgres,
  mysql: startMysql,
  redis: startRedis,
  mongo: startMongo,
  smtp: startSmtp,
  grpc: startGrpc,
};

/** Starts every server on loopback. */
export async function startServers() {
  const started = await Promise.all(
    Object.entries(SERVERS).map(async ([name, start]) => [name, await start()]),
  );
  return {
    ports: Object.fromEntries(started.map(([name, { port }]) => [name, port])),
    close: () => Promise.all(started.map(([, { close }]) => close())),
  };
}
