// Times a log call that has no error, with Causeline and without. The lines go nowhere.

import { pinoErrors, winstonErrors } from 'causeline/loggers';
import { pino } from 'pino';
import { Transport, createLogger, format } from 'winston';

const CALLS = 20_000;
const ROUNDS = 40;

const nowhere = { write() {} };
const winstonWith = (...formats) =>
  createLogger({
    format: format.combine(...formats, format.json()),
    transports: [new Transport({ log: (_, done) => done() })],
  });
const fieldsOf = (id) => ({ id, route: '/orders/:id', user: { id: 7, plan: 'pro' } });

const PAIRS = {
  pino: [pino({}, nowhere), pino(pinoErrors(), nowhere)].map(
    (logger) => (id) => logger.info(fieldsOf(id), 'Order placed'),
  ),
  winston: [winstonWith(), winstonWith(winstonErrors())].map(
    (logger) => (id) => logger.info('Order placed', fieldsOf(id)),
  ),
};

async function nanosecondsOf(log) {
  await new Promise(setImmediate);
  const start = process.cpuUsage();
  for (let id = 0; id < CALLS; id++) log(id);
  const { user, system } = process.cpuUsage(start);
  return ((user + system) * 1000) / CALLS;
}

for (const [name, pair] of Object.entries(PAIRS)) {
  const times = pair.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, log] of pair.entries()) times[index].push(await nanosecondsOf(log));
  }
  const [plain, ours] = times.map((all) => Math.round(all.sort((a, b) => a - b)[ROUNDS / 2]));
  console.log(`${name}: ${plain} ns a call alone, ${ours} ns with Causeline (median CPU time)`);
}
