import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { capture } from 'causeline';
import { fastifyErrors } from 'causeline/frameworks';
import { pinoErrors } from 'causeline/loggers';
import { mockSentry } from 'causeline/testing';
import fastify from 'fastify';
import { describe, expect, test, vi } from 'vitest';
import { closing, createApp } from '../support/app.js';
import { withFileAdapter, withSentry } from '../support/bootstrap.js';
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

function destination() {
  const texts = [];
  return { write: (text) => texts.push(text), texts, lines: () => texts.map(JSON.parse) };
}

describe.each([
  ['pino 10', load('pino')],
  ['pino 8', load('pino-8')],
])('%s', (_, pino) => {
  const STEADY = { base: null, timestamp: false };

  test('an error without frames has the log call as its call site', async () => {
    const error = Object.assign(new Error('no frames'), { stack: 'Error: no frames' });
    const { reports } = await compare((logger) => logger.error(error));

    expect(reports[0].callSite[0].file).toMatch(/pino\.test\.js$/);
  });

  /** Makes the same calls without Causeline and with it. */
  async function compare(log, options = {}, ours) {
    const { reported, warnings } = startReporting();
    const [plain, masked] = [destination(), destination()];
    log(pino({ ...STEADY, ...options }, plain));
    log(pino(pinoErrors({ ...STEADY, ...options }, ours), masked));
    const reports = await reported();
    const lines = masked.lines();
    return {
      plain: plain.lines(),
      lines,
      all: JSON.stringify([lines, reports]),
      reports,
      warnings,
    };
  }

  test.each([
    ['alone', (log, err) => log.error(err), undefined],
    ['before a message', (log, err) => log.error(err, 'No sale'), { message: 'No sale' }],
    ['as err', (log, err) => log.error({ err, id: 7 }), { id: 7 }],
    ['as error', (log, error) => log.error({ error }, 'No sale'), { message: 'No sale' }],
    ['after a message', (log, err) => log.error('No sale', err), { message: 'No sale' }],
    ['in place of a message', (log, err) => log.error({ id: 7 }, err), { id: 7 }],
    [
      'after an empty err',
      (log, err) => log.error({ err: null }, 'No sale', err),
      { message: 'No sale' },
    ],
    [
      'beside fields named err and message',
      (log, error) => log.error({ err: 'text', message: 'mine' }, 'No sale', error),
      { err: 'text', message: 'mine', logMessage: 'No sale' },
    ],
    [
      'beside fields that a buffer has too',
      (log, err) => log.error({ err, byteLength: 3, file: { byteLength: 3, token: SECRET } }),
      { byteLength: 3, file: { byteLength: 3, token: '[redacted]' } },
    ],
    ['after null', (log, err) => log.error(null, 'No sale', err), { message: 'No sale' }],
    [
      'for a placeholder',
      (log, err) => log.error('Sale %d: %s', 7, err),
      { message: 'Sale 7: Error: Order failed' },
    ],
    [
      'in a list of results',
      (log, reason) => log.error({ results: [{ reason }] }),
      { results: expect.any(Array) },
    ],
    [
      'beside its cause',
      (log, error) => log.error({ root: error.cause, error }),
      expect.anything(),
    ],
    [
      'by a grandchild',
      (log, err) => log.child({ shop: 1 }).child({ cart: 2 }).error(err),
      { shop: 1, cart: 2 },
    ],
    [
      "among a child's bindings",
      (log, err) => log.child({ err }).child({ id: 7 }).error('No sale'),
      { id: 7, message: 'No sale' },
    ],
    [
      'with its secret in the message and the fields',
      (log, err) => log.child({ was: SECRET }).error({ err, a: { b: [SECRET] } }, `Not ${SECRET}`),
      { was: '[redacted]', a: { b: ['[redacted]'] }, message: 'Not [redacted]' },
    ],
  ])('an error that is logged %s is one report and one masked line', async (_, log, data) => {
    const { lines, reports, all, warnings } = await compare((logger) => log(logger, failure()));

    expect(reports.map(messagesOf)).toEqual([CHAIN]);
    expect(reports[0]).toMatchObject({ level: 'error', handled: true, mechanism: 'pino' });
    expect(reports[0].data).toEqual(data);
    expect(lines).toMatchObject([
      {
        causelineId: reports[0].id,
        errorCauses: [{ type: 'TypeError', message: CHAIN[1], data: { code: 'ECONNREFUSED' } }],
      },
    ]);
    expect(JSON.stringify(lines)).toContain(`caused by: TypeError: ${CHAIN[1]}`);
    expect(all).not.toContain(SECRET);
    expect(warnings).toEqual([]);
  });

  const used = (log) => (log.child({}), log);
  const STANDARD = { serializers: { err: pino.stdSerializers.err } };
  test.each([
    ['a binding named error', (log, error) => log.child({ error }).error('No sale')],
    ['a binding of any name', (log, why) => used(log).child({ why }).error('No sale')],
    [
      "a binding below pino-http's child",
      (log, err) => log.child({}, STANDARD).child({ err }).error('No sale'),
    ],
    [
      'a binding with its own serializer',
      (log, err) => used(log).child({ err }, STANDARD).error('No sale'),
    ],
    [
      'a binding that is set later',
      (log, err) =>
        [log.child({})].forEach((child) => (child.setBindings({ err }), child.error('No sale'))),
    ],
    [
      'the field of a result',
      (log, error) => log.error({ result: Object.assign(new (class Err {})(), { error }) }),
    ],
    [
      'the last of many results',
      (log, reason) => log.error({ results: [...Array(99).fill(0), { reason }] }),
    ],
  ])('an error that is %s is reported and masked', async (_, log) => {
    const { reports, all, warnings } = await compare((logger) => log(logger, failure()));

    expect([reports.map(messagesOf), warnings]).toEqual([[CHAIN], []]);
    expect(all).not.toContain(SECRET);
  });

  test.each([
    ['a path', { redact: ['*.code'] }, [{ message: CHAIN[1], data: { code: '[Redacted]' } }]],
    ['the whole error', { redact: { paths: ['err'], remove: true } }, undefined],
    ['all but its type', { serializers: { err: ({ name }) => ({ name }) } }, [{ message: '' }]],
  ])('where the app hides %s, the causes show no more', async (_, options, causes) => {
    const { lines } = await compare((log) => log.error(failure(), 'No sale'), options);

    expect(lines.map(({ errorCauses }) => ({ errorCauses }))).toMatchObject([
      { errorCauses: causes },
    ]);
    expect(JSON.stringify(lines)).not.toContain('ECONNREFUSED');
  });

  test("the app's redact holds for a value in the message of the report", async () => {
    const log = (logger) => logger.error(failure(), 'Paying %o', { iban: 'DE123456' });
    const { reports } = await compare(log, { redact: ['iban'] });

    expect(reports[0].data.message).toBe('Paying {"iban":"[Redacted]"}');
  });

  test("fields that hold an error's stack stay in their places, and that error is reported", async () => {
    const { stack } = new RangeError('Card declined');
    const log = (logger) => logger.error({ message: 'No sale', stack, id: 7 });
    const { plain, lines, reports } = await compare(log);

    expect(lines).toEqual([{ ...plain[0], causelineId: reports[0].id }]);
    expect(reports[0].links).toMatchObject([{ type: 'RangeError', message: 'Card declined' }]);
  });

  test("pino's own msg is masked", async () => {
    const { plain, lines } = await compare((log) => log.error(failure().cause));

    expect(plain[0].msg).toContain(SECRET);
    expect(lines[0].msg).toBe(CHAIN[1]);
  });

  test('a secret that only the fields or the message name is masked in the error too', async () => {
    const err = new Error(`Refused ${SECRET} and swordfish9`);
    const { lines, reports } = await compare((log) =>
      log.error({ err, password: SECRET }, 'token=%s for %s', 'swordfish9', 'ada'),
    );

    expect(reports.map(messagesOf)).toEqual([['Refused [redacted] and [redacted]']]);
    expect(lines).toMatchObject([
      { msg: 'token=[redacted] for ada', err: { message: 'Refused [redacted] and [redacted]' } },
    ]);
  });

  describe.each(LIBRARIES)('an error of $name', ({ fail, fact }) => {
    test.each([
      ['no serializer', {}],
      ['err', { serializers: { err: pino.stdSerializers.err } }],
      ['errWithCause', { serializers: { err: pino.stdSerializers.errWithCause } }],
      ['one that spreads', { serializers: { err: (err) => ({ ...err, stack: err.stack }) } }],
    ])('is as safe as its report, with %s', async (_, options) => {
      const err = await fail();
      const { plain, lines, all } = await compare((log) => log.error(err), options);

      expect(JSON.stringify(plain)).toContain(SECRET);
      expect(all).not.toContain(SECRET);
      expect(JSON.stringify(lines[0].err)).toContain(fact);
    });
  });

  test('a line with no secret only gains fields, and one with no error is the same', async () => {
    class OrderError extends Error {
      name = 'OrderError';
      code = 'E_ORDER';
    }
    const cause = new AggregateError([new RangeError('low')], 'Both failed');
    const err = new OrderError('Order failed', { cause });
    const { plain, lines } = await compare(
      (log) => {
        log.error({ err, at: new Date(0), tags: ['a'] }, 'Sale %d of %o', 7, { id: 1 });
        log.error(cause);
        log.error({ stack: 'production', message: 'password=open' }, 'No error here');
        log.error({ err: 'only text' });
        log.info('%s', 'fine');
      },
      { msgPrefix: '[shop] ', mixin: () => ({ region: 'eu' }) },
    );

    const withoutOurs = ({ causelineId: _, errorCauses: __, ...line }) => line;
    expect(lines.slice(0, 2).map(withoutOurs)).toEqual(plain.slice(0, 2));
    expect(lines.slice(2)).toEqual(plain.slice(2));
  });

  test.each([
    [undefined, ['error', 'fatal']],
    ['warn', ['warning', 'error', 'fatal']],
    ['fatal', ['fatal']],
    ['silent', []],
  ])('reportLevel %s reports %j, and every line is masked', async (reportLevel, levels) => {
    const log = (logger) => ['info', 'warn', 'error', 'fatal'].map((at) => logger[at](failure()));
    const { reports, lines, all } = await compare(log, {}, { reportLevel });

    expect(reports.map(({ level }) => level)).toEqual(levels);
    expect(lines.flatMap((line) => line.causelineId ?? [])).toEqual(reports.map(({ id }) => id));
    expect(all).not.toContain(SECRET);
  });

  test("the app's own levels count, in its own order", async () => {
    const customLevels = { emerg: 0, error: 3, notice: 5 };
    const { reports } = await compare(
      (log) => Object.keys(customLevels).map((at) => log[at](failure())),
      { customLevels, useOnlyCustomLevels: true, levelComparison: 'DESC', level: 'notice' },
    );

    expect(reports.map(({ level }) => level)).toEqual(['fatal', 'error']);
  });

  test('errorKey, messageKey and nestedKey hold', async () => {
    const { lines, reports, all } = await compare((log) => log.error(failure()), {
      errorKey: 'problem',
      messageKey: 'text',
      nestedKey: 'payload',
    });

    expect(lines).toMatchObject([
      { text: CHAIN[0], payload: { problem: { type: 'Error' }, causelineId: reports[0].id } },
    ]);
    expect(all).not.toContain(SECRET);
  });

  test("what the app's serializers, formatter and redact keep from the log is kept from the report", async () => {
    const user = { id: 7, birthday: '1815-12-10' };
    const { plain, lines, reports } = await compare(
      (log) => log.error({ err: failure(), user, home: { street: 'Elm' }, internal: 1 }),
      {
        serializers: { user: ({ id }) => ({ id }) },
        formatters: { log: ({ internal: _, ...fields }) => fields },
        redact: ['home.street'],
      },
    );

    const kept = { user: { id: 7 }, home: { street: '[Redacted]' } };
    expect([plain[0], lines[0]]).toMatchObject([kept, kept]);
    expect(reports[0].data).toEqual(kept);
  });

  test("what a child's formatter keeps from the log is kept from the report", async () => {
    const formatters = { log: ({ internal: _, ...fields }) => fields };
    const { reports } = await compare((log) =>
      log.child({}, { formatters }).child({}).error({ err: failure(), id: 7, internal: 1 }),
    );

    expect(reports[0].data).toEqual({ id: 7 });
  });

  test.each([
    ['redact', { redact: ['msg'] }, { message: '[Redacted]' }],
    ['serializer', { messageKey: 'text', serializers: { text: () => 'Hi' } }, { message: 'Hi' }],
  ])("the app's %s of the message holds for the report", async (_, options, data) => {
    const { reports } = await compare((log) => log.error(failure(), 'Born in 1815'), options);

    expect(reports[0].data).toEqual(data);
  });

  test('with a hook that rewrites the finished line, the report has no fields or message', async () => {
    const streamWrite = (line) => line.replaceAll('1815', '1000');
    const { reports } = await compare(
      (log) => log.child({ year: 1815 }).error({ err: failure(), born: 1815 }, 'Born in 1815'),
      { hooks: { streamWrite } },
    );

    expect(reports.map(messagesOf)).toEqual([CHAIN]);
    expect(reports[0].data).toBeUndefined();
  });

  test("pino's redact applies to an error under any key, and leaves the rest of it", async () => {
    const error = Object.assign(failure(), { birthday: '1815-12-10' });
    const { lines } = await compare((log) => log.error({ error, job: { error } }), {
      redact: ['error.birthday', 'job.error.birthday'],
    });

    const logged = { error: { message: CHAIN.join(': '), birthday: '[Redacted]' } };
    expect(lines).toMatchObject([{ ...logged, job: logged }]);
  });

  test("a serializer can use the error's class, methods and private fields", async () => {
    class QueryError extends Error {
      #address = `postgres://app:${SECRET}@db`;
      get address() {
        return this.#address;
      }
      describe(prefix) {
        return prefix + this.#address;
      }
    }
    const err = (error) => [error instanceof QueryError, error.address, error.describe('at ')];
    const { lines } = await compare((log) =>
      log.child({}, { serializers: { err } }).error(new QueryError('Down')),
    );

    const address = 'postgres://app:[redacted]@db';
    expect(lines[0].err).toEqual([true, address, `at ${address}`]);
  });

  test('a serializer that needs what the mask has taken is passed over, with a warning', async () => {
    const error = await LIBRARIES[0].fail();
    const { lines, warnings } = await compare((log) => log.error(error), {
      serializers: { err: ({ config }) => config.headers.authorization },
    });

    expect(lines[0].err).toMatchObject({ status: 402 });
    expect(warnings).toEqual([expect.stringContaining('serializer for "err" threw')]);
  });

  test("the app's hook sees each call as it was made, and may change or drop it", async () => {
    const [kept, dropped] = [failure(), failure()];
    const seen = [];
    function logMethod([error], method, level) {
      seen.push([error === kept, level]);
      if (error === kept) method.call(this, { err: error, hooked: true });
    }
    const onChild = vi.fn();
    const { reports, lines } = await compare(
      (log) => [kept, dropped].map((error) => log.child({}).error(error)),
      { hooks: { logMethod }, onChild },
    );

    expect(seen.slice(2)).toEqual(seen.slice(0, 2));
    expect(onChild).toHaveBeenCalledTimes(4);
    expect(reports).toMatchObject([{ data: { hooked: true } }]);
    expect(lines).toMatchObject([{ hooked: true }]);
  });

  test('frozen, circular and unusual values are logged, and none is written to', async () => {
    const { reported } = startReporting();
    const output = destination();
    const log = pino(pinoErrors(), output);
    const loop = { token: SECRET };
    loop.self = loop;
    const error = failure();
    error.cause.cause = error;

    log.error(Object.freeze({ err: Object.freeze(error), loop, big: 1n }));
    log.error(new DOMException('Gone', 'AbortError'));
    log.error({ error: { message: 'No rows', code: 'PGRST116', apiKey: SECRET } });

    expect((await reported()).map(messagesOf)).toEqual([CHAIN, ['Gone'], ['No rows']]);
    expect(output.lines()).toMatchObject([
      { loop: { token: '[redacted]', self: '[Circular]' }, big: 1 },
      { err: { message: 'Gone', code: 20 } },
      { error: { message: 'No rows', code: 'PGRST116', apiKey: '[redacted]' } },
    ]);
    expect(loop.token).toBe(SECRET);
  });

  test('an error that is logged twice and captured is one report', async () => {
    const { reported } = startReporting();
    const output = destination();
    const log = pino(pinoErrors(), output);
    const error = failure();

    log.error(error);
    log.child({}).error({ err: error }, 'Again');
    const id = capture(error);

    expect(await reported()).toMatchObject([{ id }]);
    expect(output.lines().map(({ causelineId }) => causelineId)).toEqual([id, id]);
  });

  test("as onInternalError, the logger writes Causeline's warnings and reports none", async () => {
    const output = destination();
    const log = pino(pinoErrors(), output);
    const send = vi.fn(() => Promise.resolve('refused'));
    const { reported } = startReporting({
      adapters: [{ name: 'refusing', send }],
      beforeReport: () => JSON.parse('{'),
      onInternalError: (error) => log.error(error),
    });

    log.error(failure());
    await reported();
    await reported();

    expect(send).toHaveBeenCalledTimes(1);
    expect(output.lines().map(({ msg }) => msg)).toEqual([
      expect.stringContaining('"beforeReport" threw'),
      CHAIN[0],
      expect.stringMatching(/^Causeline: .*refus/),
    ]);
  });
});

test("with Fastify's logger and hook, an error is one report, logged before it is thrown or not", async () => {
  const { reported } = startReporting();
  const stream = destination();
  const app = closing(fastify({ logger: pinoErrors({ stream, level: 'error' }) }))
    .register(fastifyErrors())
    .get('/thrown', () => Promise.reject(failure()))
    .get('/logged', (request) => {
      const err = failure();
      request.log.error({ err }, 'No sale');
      throw err;
    });

  await app.inject('/thrown');
  await app.inject('/logged');

  const [thrown, logged, ...more] = await reported();
  expect([thrown, logged, more]).toMatchObject([
    { mechanism: 'fastify', handled: false },
    { mechanism: 'pino', data: { reqId: 'req-2', message: 'No sale' } },
    [],
  ]);
  expect(stream.lines()).toMatchObject([
    { causelineId: thrown.id, req: { url: '/thrown' }, res: { statusCode: 500 } },
    { causelineId: logged.id },
    { causelineId: logged.id },
  ]);
  expect(stream.texts.join()).not.toContain(SECRET);
});

test("with pino-http, a request's error is reported, and the one made up for a bare 500 is not", async () => {
  const { reported } = startReporting();
  const output = destination();
  const logRequest = load('pino-http')(pinoErrors({ customLogLevel: () => 'error' }), output);
  const server = closing(
    createServer((request, response) => {
      logRequest(request, response);
      if (request.url === '/known') response.err = failure();
      response.writeHead(500, { connection: 'close' }).end();
    }),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');

  for (const path of ['/known', '/bare']) {
    await fetch(`http://127.0.0.1:${server.address().port}${path}`, {
      headers: { authorization: `Bearer ${SECRET}` },
    });
  }

  await vi.waitUntil(() => output.texts.length === 2, 60_000);
  const reports = await reported();
  expect(reports.map(messagesOf)).toEqual([CHAIN]);
  expect(reports[0].data).toMatchObject({ req: { url: '/known' }, res: { statusCode: 500 } });
  expect(output.lines()[0].err.message).toBe(CHAIN.join(': '));
  expect(JSON.stringify([reports, output.texts])).not.toContain(SECRET);
});

describe('in a process', () => {
  const FAIL = `const error = new Error('Order failed', { cause: new Error('token=' + '${SECRET}') });`;
  const IMPORTS = "import pino from 'pino'; import { pinoErrors } from 'causeline/loggers';";

  async function run(source) {
    const app = createApp({ 'app.mjs': IMPORTS + source }, { project: SERVICES });
    const ended = await app.run('app.mjs');
    const read = (name) => readFileSync(join(app.folder, name), 'utf8');
    return { ...ended, reports: () => read('reports.jsonl').trim().split('\n').map(JSON.parse) };
  }

  test('a transport in a worker gets the masked line', async () => {
    const { stdout, reports } = await run(`${withFileAdapter()}${FAIL}
      pino(pinoErrors({ transport: { target: 'pino-pretty' } })).error(error);`);

    expect(stdout).toContain('caused by: Error: token=[redacted]');
    expect(stdout).toContain(reports()[0].id);
    expect(stdout).not.toContain(SECRET);
  });

  test('before init the line is masked, and init reports the error under the same id', async () => {
    const { stdout, stderr, reports } = await run(`${FAIL}
      pino(pinoErrors()).error(error); ${withFileAdapter()}`);

    expect(JSON.parse(stdout).causelineId).toBe(reports()[0].id);
    expect(stdout).not.toContain(SECRET);
    expect(stderr).toBe('');
  });

  test("beside Sentry's own pino integration, Sentry gets one event", async () => {
    const sentry = closing(await mockSentry({ loopback: true }));
    const integrations = "integrations: [Sentry.pinoIntegration({ error: { levels: ['error'] } })]";
    const { stdout } = await run(`${withSentry(sentry.dsn, 'flushTimeout: 60000', integrations)}
      ${FAIL}
      pino(pinoErrors()).error(error);
      pino({}, { write() {} }).error(new Error('Only Sentry saw this'));
      await Sentry.flush();`);

    expect(sentry.reports.map(messagesOf).sort()).toEqual([
      ['Only Sentry saw this'],
      ['Order failed', 'token=[redacted]'],
    ]);
    expect(sentry.reports.map(({ id }) => id)).toContain(JSON.parse(stdout).causelineId);
  });
});

test.each([
  [() => pinoErrors({}, { reportLevel: 'eror' }), 'must be one of: fatal, error, warn,'],
  [() => pinoErrors({ reportLevel: 'warn' }), 'goes in the second argument'],
  [() => pinoErrors(load('pino')()), "pass pino's options first"],
  [
    () => pinoErrors({ customLevels: { bad: 1 }, useOnlyCustomLevels: true }),
    '"reportLevel" must be one of: bad, silent',
  ],
])('a wrong set-up is named (%#)', (setUp, message) => {
  expect(setUp).toThrow(message);
});
