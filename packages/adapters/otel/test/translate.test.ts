import { type Report, readChain } from '@causeline/core';
import type { Chain } from '@causeline/core/for-adapters';
import { expect, test } from 'vitest';
import { receivedFrom } from '../../../tools/testing/src/otlp-chain.js';
import { answerOfError } from '../src/confirm/outcome.js';
import { otel } from '../src/index.js';
import { logRecordOf } from '../src/translate/log-record.js';
import { spanEventsOf } from '../src/translate/span-events.js';
import { wholeStacktraceOf } from '../src/translate/stacktrace.js';
import fc from 'fast-check';

function failure(message: string, at: string, fields: object = {}): Error {
  const stack = `Error: ${message}\n    at ${at} (/app/${at}.js:1:2)`;
  return Object.assign(new Error(message), { stack }, fields);
}

const chainOf = (value: unknown): Chain => readChain(value) as Chain;

const eventsOf = (...given: Parameters<typeof spanEventsOf>) =>
  spanEventsOf(...given).map(({ attributes }) => attributes);

function reportOf(value: unknown, more: Partial<Report> = {}): Report {
  return {
    id: 'a'.repeat(32),
    timestamp: 1000,
    level: 'error',
    handled: true,
    mechanism: 'capture',
    links: chainOf(value),
    occurrences: 3,
    group: 'g',
    tags: {},
    ...more,
  };
}

test('each link is an event, and the last speaks for the whole report', () => {
  const cause = failure('refused', 'connect', { code: 'ECONNREFUSED', peer: { port: 1 } });
  const report = reportOf(failure('no order', 'pay', { cause }), {
    tags: { region: 'eu' },
    data: { order: 7 },
    fingerprint: ['pay'],
    earlierIds: ['b', 'c'],
    dropped: { extension: 2 },
    folded: [{ title: 'Error: no cart', occurrences: 2 }],
    callSite: [{ text: 'at main (/app/main.js:3:4)' }],
  });
  expect(eventsOf(report, { release: '1.2.0' })).toEqual([
    {
      'exception.type': 'Error',
      'exception.message': 'refused',
      'exception.stacktrace': 'Error: refused\n    at connect (/app/connect.js:1:2)',
      'causeline.id': report.id,
      'causeline.link.id': 1,
      'causeline.link.parent_id': 0,
      'causeline.link.source': 'cause',
      'causeline.link.data.code': 'ECONNREFUSED',
      'causeline.link.data_json': '{"peer":{"port":1}}',
    },
    {
      'exception.type': 'Error',
      'exception.message': 'no order',
      'exception.stacktrace': [
        'Error: no order',
        '    at pay (/app/pay.js:1:2)',
        'Caused by: Error: refused',
        '    at connect (/app/connect.js:1:2)',
        '  fields: {"code":"ECONNREFUSED","peer":{"port":1}}',
      ].join('\n'),
      'causeline.id': report.id,
      'causeline.link.id': 0,
      'causeline.root_cause.type': 'Error',
      'causeline.root_cause.message': 'refused',
      'causeline.level': 'error',
      'causeline.handled': true,
      'causeline.mechanism': 'capture',
      'causeline.group': 'g',
      'causeline.fingerprint': '["pay"]',
      'causeline.release': '1.2.0',
      'causeline.occurrences': 3,
      'causeline.folded': '["2 × Error: no cart"]',
      'causeline.call_site': 'at main (/app/main.js:3:4)',
      'causeline.earlier_ids': 'b c',
      'causeline.dropped': '{"extension":2}',
      'causeline.tag.region': 'eu',
      'causeline.data.order': 7,
    },
  ]);
});

test('members of an aggregate say where they hung', () => {
  const errors = [failure('a', 'one', { cause: 'deep' }), failure('b', 'two')];
  const text = wholeStacktraceOf(
    chainOf(failure('all', 'run', { name: 'AggregateError', errors })),
  );
  expect(text.split('\n').filter((line) => !line.startsWith(' '))).toEqual([
    'AggregateError: all',
    'Caused by (errors[0] of AggregateError): Error: a',
    'Caused by: string: deep',
    'Caused by (errors[1] of AggregateError): Error: b',
  ]);
});

test("an AbortError's type is its name, not its code", () => {
  const [event] = eventsOf(reportOf(new DOMException('stopped', 'AbortError')));
  expect(event).toMatchObject({ 'exception.type': 'AbortError', 'causeline.link.data.code': 20 });
});

test('a gap in a long chain is marked on its event and in the text', () => {
  let error = failure('root', 'step');
  for (let depth = 0; depth < 99; depth++) error = failure(`${depth}`, 'step', { cause: error });
  const events = eventsOf(reportOf(error));
  expect(events.flatMap((event) => event['causeline.link.omitted_above'] ?? [])).toEqual([50]);
  expect(events.at(-1)?.['exception.stacktrace']).toContain('[50 links omitted above]');
});

test.each([
  ['fatal', false, 21],
  ['error', false, 17],
  ['error', true, 13],
  ['warning', true, 13],
  ['info', true, 9],
  ['debug', true, 5],
] as const)('the level %s, handled %s, has severity %i', (level, handled, severity) => {
  expect(logRecordOf(reportOf('x', { level, handled })).severityNumber).toBe(severity);
});

test('any message, fields, tags and data fit in 128 attributes, read back whole and forge no frame', () => {
  const message = fc
    .array(fc.oneof(fc.string(), fc.constantFrom('\n    at forged (/a.js:1:2)', '\nCaused by: X')))
    .map((parts) => parts.join(''));
  const many = { maxKeys: 80, size: 'max', noNullPrototype: true } as const;
  const data = fc
    .dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }), many)
    .map((value) => JSON.parse(JSON.stringify(value)));
  const tags = fc.dictionary(fc.string(), fc.string(), many);

  fc.assert(
    fc.property(message, data, data, tags, (message, fields, data, tags) => {
      const links = chainOf(failure('top', 'pay', { cause: failure('root', 'connect') })).map(
        (link) => ({ ...link, message, data: fields }),
      ) as unknown as Chain;
      const events = eventsOf(reportOf('x', { links, data, tags }));
      const received = receivedFrom([...events].reverse());

      expect(Object.keys(events.at(-1) ?? {}).length).toBeLessThan(128);
      expect([received.tags, received.data]).toEqual([tags, data]);
      expect(received.links).toEqual(
        ['pay', 'connect'].map((name) => ({
          type: 'Error',
          message,
          data: fields,
          frames: [{ function: name, file: `/app/${name}.js`, line: 1, column: 2 }],
        })),
      );
    }),
  );
});

test.each([
  [400, 'refused'],
  [500, 'retry'],
  [14, 'retry'],
  ['ECONNREFUSED', 'retry'],
])("an exporter's error with the code %s means %s", (code, outcome) => {
  expect(answerOfError({ code }).outcome).toBe(outcome);
});

test.each([
  [3, 'bad span', 'refused'],
  [7, 'not yours', 'refused'],
  [12, 'unknown service', 'refused'],
  [16, 'no key', 'refused'],
  [8, 'Received message larger than max (5000000 vs 4194304)', 'refused'],
  [8, 'quota', 'retry'],
  [4, 'Deadline exceeded', 'retry'],
  [14, 'No connection established', 'retry'],
])('the gRPC status %i, %j, means %s', (code, details, outcome) => {
  expect(answerOfError({ code, details }).outcome).toBe(outcome);
});

test("a DOMException's code is no gRPC status", () => {
  expect(answerOfError(new DOMException('bad', 'SyntaxError')).outcome).toBe('retry');
});

test('only the thrown error is an exception event, unless the app asks for more', () => {
  const report = reportOf(failure('a', 'one', { cause: failure('b', 'two', { cause: 'c' }) }));
  const namesWith = (causeEvents?: 'exception') =>
    spanEventsOf(report, {}, causeEvents).map(({ name }) => name);
  expect(namesWith()).toEqual(['exception.cause', 'exception.cause', 'exception']);
  expect(namesWith('exception')).toEqual(['exception', 'exception', 'exception']);
});

test.each([
  [{ signal: 'logs' }, `"signal" must be 'span', 'log' or 'both'`],
  [{ tracerProvider: {} }, '"tracerProvider" must be a TracerProvider'],
  [{ loggerProvider: null }, '"loggerProvider" must be a LoggerProvider'],
  [{ causeEvents: 'cause' }, `"causeEvents" must be 'exception.cause' or 'exception'`],
  [{ tracer: {} }, 'there is no option "tracer"'],
])('the options %j are refused', (options, problem) => {
  expect(() => otel(options as never)).toThrow(problem);
});
