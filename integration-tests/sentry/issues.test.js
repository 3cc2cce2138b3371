// One bug is one issue, and two are two, by the rule that Sentry's server groups exceptions with.

import { expect, test } from 'vitest';
import { SDKS, runScript } from './script.js';

/** Each exception down the first path counts with its type, unless it is synthetic, and its frames or else its message. */
function issueOf({ exception: { values } }) {
  const membersOf = ({ mechanism }) =>
    values.filter((one) => one.mechanism.parent_id === mechanism.exception_id).reverse();
  const keyOf = ({ type, value, stacktrace, mechanism }) => [
    !mechanism.synthetic && type,
    stacktrace?.frames.map((frame) => [frame.filename, frame.function, frame.context_line]) ??
      value,
  ];
  const pathFrom = (exception) => {
    const members = membersOf(exception);
    const below = members[0] ? pathFrom(members[0]) : [];
    // A group whose members are all alike gives way to the first.
    const isAlike = new Set(members.map((member) => String(keyOf(member)))).size === 1;
    return exception.mechanism.is_exception_group && isAlike ? below : [keyOf(exception), ...below];
  };
  return JSON.stringify(pathFrom(values.at(-1)));
}

const FOR_EACH =
  "process.on('unhandledRejection', () => {}); for (const name of ['ada', 'bo', 'cy'])";

test.each([
  [`${FOR_EACH} Promise.reject({ status: 403, user: name });`, 3, 1],
  [`${FOR_EACH} Promise.reject({ cause: 'No such product: ' + name });`, 3, 1],
  [`${FOR_EACH} capture(new Error('Lookup failed', { cause: 'No such product: ' + name }));`, 3, 1],
  [
    `(function loadCart() { capture(new AggregateError(['timeout'], 'No cart')); })();
    (function loadPrices() { capture(new AggregateError(['timeout'], 'No prices')); })();`,
    2,
    2,
  ],
])('%s gives %i events in %i issues', async (script, count, issues) => {
  const { events } = await runScript(SDKS[0], script);
  expect([events.length, new Set(events.map(issueOf)).size]).toEqual([count, issues]);
});

test("a chain's fields are in a context, and its root cause is in tags", async () => {
  const { events } = await runScript(
    SDKS[0],
    `const cause = Object.assign(new RangeError('Too many'), { code: 'E_QUOTA', status: 429 });
    capture(Object.assign(new Error('Not sent', { cause }), { orderId: 7 }));
    await flush();
    capture({ status: 403, plan: 'basic' });`,
  );
  expect(events.map(({ contexts }) => contexts['Error fields'])).toMatchObject([
    { '0: Error': { orderId: 7 }, '1: RangeError': { code: 'E_QUOTA', status: 429 } },
    { '0: Error': { status: 403, plan: 'basic' } },
  ]);
  expect(events[0].tags).toEqual({
    'causeline.root_cause.type': 'RangeError',
    'causeline.root_cause.code': 'E_QUOTA',
    'causeline.root_cause.status': '429',
  });
});

test.each([
  '{ error }',
  "Object.assign(new Event('error'), { error })",
  "Object.assign(new Event('unhandledrejection'), { reason: error })",
])('%s is titled by the error that it carries', async (carrier) => {
  const { events } = await runScript(
    SDKS[0],
    `const error = (function ask() { return new RangeError('No model'); })(); capture(${carrier});`,
  );
  const [{ type, value, mechanism, stacktrace }, ...others] = events[0].exception.values;
  expect([type, value, mechanism.synthetic, stacktrace.frames.at(-1).function, others]).toEqual([
    'RangeError',
    'No model',
    undefined,
    'ask',
    [],
  ]);
});

test('in a request, cookies stay pairs and a body stays JSON, with their secrets masked', async () => {
  const { events } = await runScript(
    SDKS[0],
    `const { createServer } = await import('node:http');
    const server = createServer(async (request, response) => {
      await new Promise((done) => request.on('data', () => {}).on('end', done));
      response.end(capture(new Error('x')));
    }).listen(0, '127.0.0.1', async () => {
      const secret = ['hunter', 22].join('');
      const headers = { cookie: 'theme=dark; cart=' + secret };
      const body = JSON.stringify({ sku: 'A-1', newPassphrase: secret });
      await fetch('http://127.0.0.1:' + server.address().port, { method: 'POST', headers, body });
      server.close().closeAllConnections();
    });`,
  );
  const { cookies, data } = events[0].request;
  expect(cookies).toEqual({ theme: 'dark', cart: '[redacted]' });
  expect(JSON.parse(data).sku).toBe('A-1');
  expect(JSON.stringify(events)).not.toContain('hunter22');
});

test("a stored event does not hold its trace's name, which nothing has masked", async () => {
  const { stored } = await runScript(
    SDKS[0],
    `Sentry.startSpan({ name: 'job password=' + ['hunter', 22].join('') }, () => capture(new Error('x')));
    await flush(500);
    process.kill(process.pid);`,
    'tracesSampleRate: 1, transport: () => ({ send: async () => ({ statusCode: 503 }), flush: async () => true })',
  );
  expect(stored.map(({ text }) => [text.includes('trace_id'), text.includes('hunter22')])).toEqual([
    [true, false],
  ]);
});
