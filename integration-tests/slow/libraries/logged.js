// Makes every library fail, and logs each failure in several ways, with Causeline and without.
// It prints the lines, beside the links that a report of that failure has.

import { createRequire } from 'node:module';
import { Writable } from 'node:stream';
import { init, readChain } from 'causeline';
import { pinoErrors, winstonErrors } from 'causeline/loggers';
import { FAILURES } from './failures/index.js';
import { UNKNOWN_FAILURES } from './failures/unknown/index.js';

const load = createRequire(new URL('../../apps/services/', import.meta.url));
const pino = load('pino');
const { createLogger, format, transports } = load('winston');

const warnings = [];
const onInternalError = ({ message }) => warnings.push(message);
init({ adapters: [{ name: 'none', send() {} }], outbox: false, onInternalError });

let line;
const stream = new Writable({ write: (chunk, _, done) => ((line = `${chunk}`), done()) });
const winstonWith = (...formats) =>
  createLogger({
    format: format.combine(...formats, format.json()),
    transports: [new transports.Stream({ stream })],
  });
const serializers = { err: pino.stdSerializers.errWithCause };
const [plain, ours, withCause] = [{}, pinoErrors(), pinoErrors({ serializers })].map((options) =>
  pino(options, stream),
);
const winston = winstonWith(winstonErrors());

const WAYS = {
  'pino alone': (error) => plain.error(error),
  pino: (error) => ours.error(error),
  'pino, errWithCause': (err) => withCause.error({ err }, `Failed: ${err.message}`),
  'winston, in a field': (error) => winston.error('Failed', { error }),
  'winston, after a message': (error) => winston.error('Failed:', error),
  'winston, by a child': (error) => winston.child({ requestId: 'r1' }).error(error),
  winston: (error) => winston.error(error),
};

const results = [];
for (const [library, fail] of Object.entries({ ...FAILURES, ...UNKNOWN_FAILURES })) {
  for (const [way, log] of Object.entries(WAYS)) {
    const error = await (async () => fail(false, 1041))().catch((thrown) => thrown);
    // A result or a plain record is logged as any other object is.
    if (!(error instanceof Error)) break;
    const links = readChain(error, { redact: true });
    line = undefined;
    log(error);
    results.push({ library, way, links, line });
  }
}

// The clients' pools would keep the process alive.
process.stdout.write(JSON.stringify({ results, warnings }), () => process.exit());
