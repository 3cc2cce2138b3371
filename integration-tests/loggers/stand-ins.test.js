// Values that stand for an error: failed results and commands' failures.

import { Writable } from 'node:stream';
import { capture } from 'causeline';
import { command } from 'causeline/command';
import { pinoErrors, winstonErrors } from 'causeline/loggers';
import { fail } from 'causeline/result';
import { describe, expect, test } from 'vitest';
import { CHAIN, SECRET, failure, load, messagesOf, startReporting } from './rig.js';

const { createLogger, format, transports } = load('winston');

const ARGUMENT = 'born in 1815';

const run = (work) =>
  command(work, { name: 'pay', errorFilter: () => 'neither' }).runAsync(ARGUMENT);

const FAILURES = [
  ['a failed result', () => fail(failure()).push(new Error('No sale')), ['No sale', ...CHAIN]],
  ['a result with a code on top', () => fail(failure()).push('NO_SALE'), ['NO_SALE', ...CHAIN]],
  ["a command's failure", () => run(() => Promise.reject(failure())), CHAIN],
  [
    "a command's failed result",
    () => run(() => fail(failure()).push('NO_SALE')),
    ['NO_SALE', ...CHAIN],
  ],
];

const withPino = (name) => (write, options) =>
  load(name)(pinoErrors({ base: null, timestamp: false, ...options }), { write });

function withWinston(write) {
  const stream = new Writable({ write: (chunk, _, done) => (write(`${chunk}`), done()) });
  return createLogger({
    format: format.combine(winstonErrors(), format.splat(), format.json()),
    transports: [new transports.Stream({ stream })],
  });
}

const used = (log) => (log.child({}), log);
const PINO_FORMS = [
  ['as err', (log, err) => log.error({ err })],
  ['in a field', (log, outcome) => log.error({ outcome })],
  ['as the fields', (log, outcome) => log.error(outcome)],
  ['after a message', (log, outcome) => log.error('', outcome)],
  ['as the err of a first child', (log, err) => log.child({ err }).error('')],
  ['as a binding', (log, outcome) => used(log).child({ outcome }).error(''), expect.anything()],
  ['as the bindings', (log, outcome) => used(log).child(outcome).error(''), expect.anything()],
  ['in a list', (log, outcome) => log.error({ all: [outcome] }), expect.anything()],
  ['for a placeholder', (log, outcome) => log.error('Got %j', outcome), expect.anything()],
];
const WINSTON_FORMS = [
  ['in a field', (log, outcome) => log.error('', { outcome })],
  ['alone', (log, outcome) => log.error(outcome)],
  ['through log()', (log, outcome) => log.log('error', outcome)],
  ['after a message', (log, outcome) => log.error('', outcome)],
  ["among a child's fields", (log, outcome) => log.child({ outcome }).error('')],
  ['in a list', (log, outcome) => log.error('', { all: [outcome] }), expect.anything()],
  ['for a placeholder', (log, outcome) => log.error('Got %j', outcome), expect.anything()],
];

describe.each([
  ['pino 10', withPino('pino'), PINO_FORMS, (log, fields) => log.error(fields)],
  ['pino 8', withPino('pino-8'), PINO_FORMS, (log, fields) => log.error(fields)],
  ['winston', withWinston, WINSTON_FORMS, (log, fields) => log.error('', fields)],
])('%s', (_, create, forms, logFields) => {
  async function logged(log) {
    const { reported, warnings } = startReporting();
    const lines = [];
    log(create((text) => lines.push(JSON.parse(text))));
    const reports = await reported();
    return { lines, reports, warnings, all: JSON.stringify([lines, reports]) };
  }

  describe.each(FAILURES)('%s', (_, make, chain) => {
    test.each(forms.map(([name, log, data]) => [name, { log, data }]))(
      'that is logged %s and captured is one report, with every layer and no argument',
      async (_, { log, data }) => {
        const value = await make();
        const { lines, reports, warnings, all } = await logged((logger) => {
          log(logger, value);
          capture(value);
        });

        expect([reports.map(messagesOf), warnings]).toEqual([[chain], []]);
        expect(reports[0].data).toEqual(data);
        expect(lines).toMatchObject([{ causelineId: reports[0].id }]);
        expect(messagesOf({ links: lines[0].errorCauses })).toEqual(chain.slice(1));
        expect(all).not.toMatch(new RegExp(`${SECRET}|${ARGUMENT}|undefined: `));
      },
    );
  });

  test('the line keeps the shape of a result, and its error has the layers below', async () => {
    const [coded, wrapped] = ['NO_SALE', new Error('No sale')].map((top) =>
      fail(failure()).push(top),
    );
    const { lines } = await logged((log) => logFields(log, { coded, wrapped }));

    expect(lines[0].coded).toEqual({ ok: false, error: 'NO_SALE' });
    expect(lines[0].wrapped.error.stack).toContain(`caused by: TypeError: ${CHAIN[1]}`);
  });

  test("a command's success is no error, and beside one its arguments are withheld", async () => {
    const outcome = await run(() => 7);
    const { lines, reports } = await logged((log) => {
      logFields(log, { outcome });
      logFields(log, { outcome, err: failure() });
    });

    expect(lines[0].outcome).toEqual({ status: 'success', args: [ARGUMENT], value: 7 });
    expect(reports.map(messagesOf)).toEqual([CHAIN]);
    expect(JSON.stringify(reports)).not.toContain(ARGUMENT);
  });
});
