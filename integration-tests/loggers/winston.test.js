import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { capture } from 'causeline';
import { expressErrors } from 'causeline/frameworks';
import { winstonErrors } from 'causeline/loggers';
import { describe, expect, test, vi } from 'vitest';
import { createApp } from '../support/app.js';
import { withFileAdapter } from '../support/bootstrap.js';
import {
  CHAIN,
  LIBRARIES,
  SECRET,
  SERVICES,
  failure,
  load,
  messagesOf,
  startReporting,
} from './rig.js';

const { config, createLogger, format, transports } = load('winston');

function loggerWith(formats, options, transportOptions) {
  const texts = [];
  const stream = new Writable({ write: (chunk, _, done) => (texts.push(`${chunk}`), done()) });
  const logger = createLogger({
    format: format.combine(...formats),
    transports: [new transports.Stream({ stream, ...transportOptions })],
    ...options,
  });
  return { logger, texts, lines: () => texts.map(JSON.parse) };
}

/** Makes the same calls without Causeline and with it. */
async function compare(log, { formats = [format.splat(), format.json()], ours, ...options } = {}) {
  const { reported, warnings } = startReporting();
  const plain = loggerWith(formats, options);
  const masked = loggerWith([winstonErrors(ours), ...formats], options);
  await log(plain.logger);
  await log(masked.logger);
  const reports = await reported();
  return { plain, ...masked, reports, warnings, all: JSON.stringify([masked.texts, reports]) };
}

const NO_SALE = { message: 'No sale' };
const FORMS = [
  ['alone', (log, error) => log.error(error), {}],
  ['with fields', (log, error) => log.error(error, { id: 7 }), { id: 7 }],
  ['through log()', (log, error) => log.log('error', error), {}],
  ['as the message', (log, error) => log.log({ level: 'error', message: error }), {}],
  [
    'after a message',
    (log, error) => log.error('No sale:', error),
    { message: expect.stringMatching(/^No sale: ./) },
  ],
  ['in a field', (log, error) => log.error('No sale', { error, id: 7 }), { ...NO_SALE, id: 7 }],
  ['beside the message', (log, err) => log.error({ message: 'No sale', err }), NO_SALE],
  ['in a record with no message', (log, error) => log.error({ error }), {}],
  ['after the fields', (log, error) => log.error('No sale', { id: 7 }, error), { id: 7 }],
  [
    'for a placeholder',
    (log, error) => log.error('Sale %d: %s', 7, error),
    { message: expect.stringMatching(/^Sale 7: \w*Error/) },
  ],
  ['alone, by a child', (log, error) => log.child({ id: 7 }).error(error), { id: 7 }],
  [
    'after a message, by a child',
    (log, error) => log.child({ id: 7 }).error('No sale:', error),
    { id: 7 },
  ],
  ["among a child's fields", (log, error) => log.child({ error }).error('No sale'), NO_SALE],
];

describe.each(FORMS)('an error that is logged %s', (_, log, data) => {
  test('is one report and one masked line', async () => {
    const { reports, lines, all, warnings } = await compare((logger) => log(logger, failure()), {
      defaultMeta: { service: 'shop' },
    });

    expect(reports.map(messagesOf)).toEqual([CHAIN]);
    expect(reports[0]).toMatchObject({
      level: 'error',
      handled: true,
      mechanism: 'winston',
      data: { ...data, service: 'shop' },
    });
    expect(lines()).toMatchObject([
      {
        level: 'error',
        service: 'shop',
        causelineId: reports[0].id,
        errorCauses: [{ type: 'TypeError', message: CHAIN[1], data: { code: 'ECONNREFUSED' } }],
      },
    ]);
    expect(JSON.stringify(lines())).toContain(`caused by: TypeError: ${CHAIN[1]}`);
    expect(all).not.toContain(SECRET);
    expect(warnings).toEqual([]);
  });

  test.each(LIBRARIES)('is as safe as its report, from $name', async ({ fail, fact }) => {
    const formats = [format.splat(), format.errors({ stack: true }), format.prettyPrint()];
    const { texts, all, reports } = await compare(async (logger) => log(logger, await fail()), {
      formats,
    });

    expect(reports).toHaveLength(1);
    expect(all).not.toContain(SECRET);
    expect(texts.join()).toContain(fact);
  });

  test.each(['before', 'after'])(
    'is one failure with its throw, if that is reported %s',
    async (when) => {
      const { reported } = startReporting();
      const { logger, lines } = loggerWith([winstonErrors(), format.json()]);
      const toHook = (error) => expressErrors()(error, {}, {}, () => {});
      const steps = [toHook, (error) => log(logger, error)];

      // Two failures with one stack must stay two.
      for (const error of [1, 2].map(failure)) {
        for (const step of when === 'before' ? steps : steps.toReversed()) await step(error);
      }

      const ids = (await reported()).map(({ id }) => id);
      expect(ids).toHaveLength(2);
      expect(lines().map(({ causelineId }) => causelineId)).toEqual(ids);
    },
  );
});

test.each(LIBRARIES)('without the format, the log has the secret of $name', async ({ fail }) => {
  const { plain } = await compare(async (logger) => logger.error('No sale', await fail()));

  expect(plain.texts.join()).toContain(SECRET);
});

test("a child's fields stay in the line, though a library's error loses most of its own", async () => {
  const { lines } = await compare(
    async (logger) => logger.child({ requestId: 'r1' }).error(await LIBRARIES[0].fail()),
    { defaultMeta: { service: 'shop' } },
  );

  expect(lines()).toMatchObject([{ requestId: 'r1', service: 'shop', status: 402 }]);
  expect(lines()[0].config).toEqual({ method: 'post', url: expect.any(String), timeout: 0 });
});

test('errors with one stack that a child only logs are each counted, as is one that it never saw', async () => {
  const { reported } = startReporting();
  const child = loggerWith([winstonErrors(), format.json()]).logger.child({});
  const [first, second, third] = [1, 2, 3].map(failure);

  child.error(first);
  child.error(second);
  capture(third);

  expect(await reported()).toHaveLength(3);
});

test("a child keeps an AggregateError's members only if the error follows a message", async () => {
  const { reports } = await compare((logger) => {
    const [alone, following] = [1, 2].map(() => new AggregateError([failure()], 'All failed'));
    logger.child({}).error(alone);
    logger.child({}).error('No sale', following);
  });

  expect(reports.map(messagesOf)).toEqual([['All failed'], ['All failed', ...CHAIN]]);
});

test('after format.errors, the error is reported from what that has left', async () => {
  const { reported } = startReporting();
  const first = format.errors({ stack: true, cause: true });
  const { logger, texts } = loggerWith([first, winstonErrors(), format.json()]);
  const error = failure();

  logger.error(error);
  const id = capture(error);

  expect((await reported()).map(messagesOf)).toEqual([CHAIN]);
  expect(JSON.parse(texts[0]).causelineId).toBe(id);
  expect(texts[0]).not.toContain(SECRET);
});

test('a line with no error is the same, and so is the object that the formats get', async () => {
  const { plain, texts, reports } = await compare((log) => {
    log.error('password=open', { stack: 'production', error: 'only text' });
    log.info('Sale %d', 7);
    log.info({ id: 7 });
  });
  const info = { level: 'info', message: 'fine', order: { id: 7 } };

  expect(texts).toEqual(plain.texts);
  expect(reports).toEqual([]);
  expect(winstonErrors().transform(info)).toBe(info);
});

test("the app's formats get an error to read, and the rest of its fields as they were", async () => {
  const at = new Date(0);
  const print = ({ level, message, error, when }) =>
    `${level} ${message} ${error instanceof Error} ${error.cause.message} ${when === at}`;
  const { texts } = await compare(
    (log) => log.error('token=%s for %s', 'swordfish', 'ada', { error: failure(), when: at }),
    { formats: [format.splat(), format.printf(print)] },
  );

  expect(texts).toEqual([`error token=[redacted] for ada true ${CHAIN[1]} true\n`]);
});

test.each([
  [undefined, ['fatal', 'fatal', 'error']],
  ['warning', ['fatal', 'fatal', 'error', 'warning']],
  ['emerg', ['fatal']],
  ['silent', []],
])("of syslog's levels, reportLevel %s reports %j", async (reportLevel, levels) => {
  const { reports, all, texts } = await compare(
    (log) => ['emerg', 'crit', 'error', 'warning', 'info'].map((at) => log[at](failure())),
    { levels: config.syslog.levels, ours: { reportLevel } },
  );

  expect(reports.map(({ level }) => level)).toEqual(levels);
  expect(texts).toHaveLength(5);
  expect(all).not.toContain(SECRET);
});

test('given to the logger and to a transport too, it reports once, and colours do not hide the level', async () => {
  const { reported } = startReporting();
  const { logger, texts } = loggerWith(
    [format.colorize({ level: true }), winstonErrors()],
    {},
    { format: format.combine(winstonErrors(), format.simple()) },
  );

  logger.error(failure());

  const reports = await reported();
  expect(reports).toHaveLength(1);
  expect(texts).toEqual([expect.stringContaining(reports[0].id)]);
});

test("as onInternalError, the logger writes Causeline's warnings and reports none", async () => {
  const { logger, lines } = loggerWith([winstonErrors(), format.json()]);
  const send = vi.fn(() => Promise.resolve('refused'));
  const { reported } = startReporting({
    adapters: [{ name: 'refusing', send }],
    beforeReport: () => JSON.parse('{'),
    onInternalError: (error) => logger.child({}).error(error),
  });

  logger.error(failure());
  await reported();
  await reported();

  expect(send).toHaveBeenCalledTimes(1);
  expect(lines().map(({ message }) => message.split(':')[0])).toEqual([
    CHAIN[0],
    'Causeline',
    'Causeline',
  ]);
});

test('an uncaught exception that winston handles is one report and one masked line', async () => {
  const source = `${withFileAdapter()}
    import { winstonErrors } from 'causeline/loggers';
    import { createLogger, format, transports } from 'winston';
    createLogger({
      format: format.combine(winstonErrors(), format.json()),
      transports: [new transports.Console({ handleExceptions: true })],
      exitOnError: false,
    });
    setImmediate(() => { throw new Error('token=' + '${SECRET}'); });`;
  const app = createApp({ 'app.mjs': source }, { project: SERVICES });

  const { stdout } = await app.run('app.mjs');

  const report = JSON.parse(readFileSync(join(app.folder, 'reports.jsonl'), 'utf8'));
  expect(report).toMatchObject({ mechanism: 'uncaughtException', handled: false });
  expect(JSON.parse(stdout)).toMatchObject({ causelineId: report.id, exception: true });
  expect(stdout).not.toContain(SECRET);
});

test('a wrong level is named', () => {
  expect(() => winstonErrors({ reportLevel: 'eror' })).toThrow(
    /winstonErrors: the option "reportLevel" must be one of: .*error, warn/,
  );
});

test("a child's error is not taken for an earlier one with the same stack", async () => {
  const { lines, reports } = await compare((logger) => {
    for (const [id, log] of [logger, logger.child({}), logger.child({})].entries())
      log.error(Object.assign(new Error('Out of stock'), { orderId: id }));
  });

  expect(reports.map(({ links }) => links[0].data.orderId)).toEqual([0, 1, 2]);
  expect(lines().map(({ orderId }) => orderId)).toEqual([0, 1, 2]);
});

test.each([
  [
    'has a level of its own',
    (log) => log.error(Object.assign(failure(), { level: 'client', body: { note: 'private' } })),
  ],
  [
    'comes with an earlier id',
    (log) => log.error('No sale', { error: failure(), causelineId: '1' }),
  ],
])('an error that %s is reported and masked', async (_, log) => {
  const { reports, all } = await compare(log);

  expect(reports.map(messagesOf)).toEqual([CHAIN]);
  expect(all).not.toMatch(new RegExp(`${SECRET}|private`));
});

test("an app's own level is ranked by its name in any case, or else told of", async () => {
  const { reports, warnings } = await compare(
    (log) => ['ERROR', 'severe'].forEach((level) => log[level]('No sale', failure())),
    { levels: { severe: 0, ERROR: 1 }, level: 'ERROR' },
  );

  expect([reports.length, warnings]).toEqual([1, [expect.stringMatching(/"severe".*capture/)]]);
});
