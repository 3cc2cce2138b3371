// Times a log call with Causeline and without. The lines go nowhere.

import { init } from 'causeline';
import { pinoErrors, winstonErrors } from 'causeline/loggers';
import { pino } from 'pino';
import { Transport, createLogger, format } from 'winston';

const ROUNDS = 20;

init({ adapters: [{ name: 'nowhere', send() {} }], outbox: false });

const nowhere = { write() {} };
const winstonWith = (...formats) =>
  createLogger({
    format: format.combine(...formats, format.json()),
    transports: [new Transport({ log: (_, done) => done() })],
  });
const fieldsOf = (id) => ({ id, route: '/orders/:id', user: { id: 7, plan: 'pro' } });

const failure = () => new Error('Order failed', { cause: new Error('No route') });

const pinos = [pino({}, nowhere), pino(pinoErrors(), nowhere)];
const winstons = [winstonWith(), winstonWith(winstonErrors())];
const CASES = [
  ['pino, no error', pinos, 20_000, (logger, id) => logger.info(fieldsOf(id), 'Order placed')],
  [
    'winston, no error',
    winstons,
    20_000,
    (logger, id) => logger.info('Order placed', fieldsOf(id)),
  ],
  ['pino, an error', pinos, 200, (logger) => logger.error(failure())],
  ['winston, an error', winstons, 200, (logger) => logger.error('Failed:', failure())],
];

async function microsecondsOf(calls, log) {
  await new Promise(setImmediate);
  const start = process.cpuUsage();
  for (let id = 0; id < calls; id++) log(id);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / calls;
}

for (const [name, loggers, calls, log] of CASES) {
  const times = loggers.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, logger] of loggers.entries())
      times[index].push(await microsecondsOf(calls, (id) => log(logger, id)));
  }
  const [plain, ours] = times.map((all) => all.sort((a, b) => a - b)[ROUNDS / 2].toFixed(1));
  console.log(`${name}: ${plain} µs alone, ${ours} µs with Causeline (median CPU time of a call)`);
}
