// Real libraries' errors are in integration-tests/slow/libraries. These are the rules that hold for any shape.

import { AssertionError } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TraceableError, formatError, readChain, rootCause } from '../src/index.js';
import { startReporter } from './rig.js';

const EMAIL = 'ada.l@shop.test';
const CARD = '4242424242424242';

const failing = (fields, message = 'x') => Object.assign(new Error(message), fields);
const read = (value, redact = true) => readChain(value, { redact });
const dataOf = (fields, redact) => read(failing(fields), redact)[0].data;
const masked = (message) => read(new Error(message))[0].message;

test.each(['has', 'ownKeys'])('an error is read through a Proxy whose %s throws', (trap) => {
  const error = failing({
    code: 'ERR_BAD_REQUEST',
    config: { method: 'post', url: '/pay', data: 'of Ada' },
  });
  const [{ data }] = read(new Proxy(error, { [trap]: () => JSON.parse('') }));
  expect(data).toMatchObject({ code: 'ERR_BAD_REQUEST', method: 'POST' });
  expect(JSON.stringify(data)).not.toContain('Ada');
});

test('an address that cannot be parsed keeps its names, and not its tokens', () => {
  const given = 'https://my-service-prod-01:port/createOrderInvoice/';
  const fields = {
    code: 'ERR_INVALID_URL',
    input: `${given}4f9a77e1c0de4f9a`,
    base: 'hQXkWmZpRtLvNcYsB',
  };
  expect(dataOf(fields)).toMatchObject({ input: `${given}[redacted]`, base: '[redacted]' });
});

describe('an error of unknown shape', () => {
  test('sends neither side of a comparison', () => {
    const compared = new AssertionError({ actual: 'guess', expected: 'Zq9hunter', message: 'no' });
    expect(read(compared)[0].data).toMatchObject({ actual: '[redacted]', expected: '[redacted]' });
    expect(dataOf({ expected: 'string' })).toEqual({ expected: 'string' });
  });

  test('keeps only the keys of what was sent or given, at any depth', () => {
    const given = { name: 'Ada', city: 'Ely' };
    expect(
      dataOf({
        rawBody: JSON.stringify(given),
        job: { payload: given, attempt: 2 },
        form: 'name=Ada&city=Ely',
        args: ['Ada'],
        rows: 3,
      }),
    ).toEqual({
      rawBody: '[keys: name, city]',
      job: { payload: '[keys: name, city]', attempt: 2 },
      form: '[keys: name, city]',
      args: '[omitted]',
      rows: 3,
    });
  });

  test("keeps a command's name, and not its arguments", () => {
    expect(
      dataOf({ command: 'PING', gitCommands: ['commit', '-m', 'Ada'], zipCmd: 'zip -P Ada' }),
    ).toEqual({ command: 'PING', gitCommands: 'commit [redacted]', zipCmd: 'zip [redacted]' });
  });

  test('keeps its code and message when a field named body repeats them', () => {
    const body = { code: 'NOT_FOUND', message: 'No such pod' };
    expect(read(failing({ code: 'NOT_FOUND', body }, 'No such pod'))[0]).toMatchObject({
      message: 'No such pod',
      data: { code: 'NOT_FOUND' },
    });
  });

  test('has bound values masked in its message and in its field, with no query beside them', () => {
    expect(read(failing({ params: ['hunter2'] }, 'Failed\nparams: hunter2'))[0]).toMatchObject({
      message: 'Failed\nparams: [redacted]',
      data: { params: '[redacted]' },
    });
  });

  test('keeps every field without `redact`', () => {
    const fields = { body: { email: EMAIL }, response: { status: 404, headers: { a: 'b' } } };
    expect(dataOf(fields, false)).toEqual(fields);
  });

  test('never sends a planted value, wherever it lies and wherever it is repeated', () => {
    const name = fc.stringMatching(/^[a-z]{3,8}Info$/);
    const path = fc.array(fc.oneof(name, fc.constantFrom('list', 'map', 'json')), { maxLength: 7 });
    const bury = (steps, value) =>
      steps.reduce((inner, step) => {
        if (step === 'list') return [0, inner];
        if (step === 'map') return new Map([['entry', inner]]);
        return step === 'json' && !steps.includes('map')
          ? JSON.stringify(inner)
          : { code: 7, [step]: inner };
      }, value);
    const plant = fc.record({ path, under: name, link: fc.nat(2) });
    const secretName = fc.constantFrom('password', 'apiKey', 'X-Auth-Token', 'client_secret');
    const inputName = fc.constantFrom('body', 'payload', 'input', 'arguments', 'variables');

    fc.assert(
      fc.property(
        fc.stringMatching(/^S3[A-Za-z0-9]{6,20}$/),
        fc.tuple(secretName, inputName, name),
        fc.tuple(plant, plant, plant, plant, plant),
        (secret, [secretKey, inputKey, plainKey], places) => {
          const links = [0, 1, 2].map((depth) => new Error(`Step ${depth} refused ${secret}`));
          [
            { [secretKey]: secret },
            { [plainKey]: `tried ${secret} twice` },
            { [inputKey]: { [plainKey]: 'Ada Private' } },
            { [plainKey]: `for ${EMAIL}` },
            { [plainKey]: `paid by ${CARD}` },
          ].forEach((value, index) => {
            const { path: steps, under, link } = places[index];
            links[link][`${under}${index}`] = bury(steps, value);
          });
          const thrown = links.reduce((cause, error) => Object.assign(error, { cause }));
          const sent = JSON.stringify(read(thrown)) + formatError(thrown, { redact: true });
          for (const value of [secret, 'Ada Private', EMAIL, CARD])
            expect(sent).not.toContain(value);
          expect(sent).toContain('Step 0 refused [redacted]');
        },
      ),
      { numRuns: Math.max(fc.readConfigureGlobal().numRuns, 300) },
    );
  });
});

describe('a card number', () => {
  test.each([
    '4242424242424242',
    '4242 4242 4242 4242',
    '5555-5555-5555-4444',
    '3782 822463 10005',
  ])('%s is masked in a message, a field and data that was given on purpose', (card) => {
    const error = new TraceableError(`Declined ${card}.`, {
      data: { note: card },
      cause: failing({ ref: card }),
    });
    expect(read(error)).toMatchObject([
      { message: 'Declined [redacted].', data: { note: '[redacted]' } },
      { data: { ref: '[redacted]' } },
    ]);
  });

  test('is masked as a number too', () => {
    expect(dataOf({ ref: Number(CARD) })).toEqual({ ref: '[redacted]' });
  });

  test.each([
    'order 4242424242424241',
    'at 1797831122000 and 1797831122000004',
    'message 1319654380417200128',
    'commit a4242424242424242f',
    'ratio 0.4242424242424242',
  ])('is not seen in: %s', (text) => expect(masked(text)).toBe(text));
});

describe('an e-mail address', () => {
  const error = () =>
    new TraceableError(`No account for ${EMAIL}`, {
      data: { to: EMAIL },
      cause: failing({ to: EMAIL, from: 'logo@2x.png' }),
    });

  test("is masked in an error's fields, and stays in its message and in data that was given", () => {
    expect(read(error())).toMatchObject([
      { message: `No account for ${EMAIL}`, data: { to: EMAIL } },
      { data: { to: '[redacted]', from: 'logo@2x.png' } },
    ]);
  });

  test('stays in the fields with `personal: false`', () => {
    expect(read(error(), { personal: false })[1].data.to).toBe(EMAIL);
  });

  test("stays in capture's data and tags", () => {
    const { reporter, reports } = startReporter();
    reporter.report(failing({ to: EMAIL }), { data: { body: EMAIL }, tags: { to: EMAIL } }, {});
    expect(reports).toMatchObject([{ data: { body: EMAIL }, tags: { to: EMAIL } }]);
  });

  test('does not get into a message that a reader words from the fields', () => {
    const issues = [{ path: ['to'], code: 'custom', message: `${EMAIL} is taken` }];
    expect(read(failing({ issues }, 'Validation failed'))[0].message).toBe(
      '[redacted] is taken at "to"',
    );
  });
});

describe('what only looks like a secret', () => {
  test.each([
    'password: Path `password` is required.',
    '{"password":["Too short"]}',
    'select * from a join b on "a"."session_id" = "b"."id"',
    'update users set token_version = token_version + 1',
    'update users set password_changed_at = now()',
    'mutation Login($password: String) { login(password: $password) }',
    'x-ratelimit-remaining-tokens: 512',
    'missing bearer authentication.',
    'Expected { password: string; token: number }',
  ])('stays: %s', (text) => expect(masked(text)).toBe(text));

  test('a bound value does not mask the table of that name', () => {
    const fields = {
      table: 'users',
      sql: 'select * from users where kind = $1',
      params: ['users'],
    };
    expect(dataOf(fields)).toEqual({ ...fields, params: '[redacted]' });
  });

  test("a parser's token is not masked in its message", () => {
    const token = { type: 'Name', value: 'createPaymentIntent', line: 3 };
    const [{ message }] = read(failing({ token }, 'Unexpected createPaymentIntent'));
    expect(message).toBe('Unexpected createPaymentIntent');
  });
});

test.each([
  ['a string', '{ f(a: "12 Mill Lane"){ id } }', '12 Mill Lane'],
  ['a string with a quote', String.raw`{ f(a: "the \"Mill\" 12") }`, String.raw`the \"Mill\" 12`],
  ['a word with a space after it', '{ f(a: "Ada ") }', 'Ada '],
  ['a block string', '{ f(a: """\n  12 Mill Lane\n""") }', '12 Mill Lane'],
  ['a string below a comment', '# 5" disks\n{ f(a: "12 Mill Lane") }', '12 Mill Lane'],
  ['an unclosed string', '{ f(a: "12 Mill Lane', '12 Mill Lane'],
])('%s in a GraphQL query is masked where the message quotes it', (_, body, value) => {
  const error = failing({ extensions: {}, source: { body } }, `Int cannot represent "${value}"`);
  expect(read(error)[0].message).toBe('Int cannot represent "[redacted]"');
});

describe('links', () => {
  test('an empty cause is no link, and a plain one is data of the error above it', () => {
    const [empty, plain] = [{}, { code: 'E_FULL' }].map((cause) => new Error('x', { cause }));
    expect(read(empty)).toHaveLength(1);
    expect(read(new Error('x', { cause: null }))).toHaveLength(1);
    expect(read(plain)).toMatchObject([{ data: { cause: { code: 'E_FULL' } } }]);
    expect(rootCause(plain)).toBe(plain);
  });

  test('an error one or two levels down in a field is a link', () => {
    const failures = [{ reason: new RangeError('b') }];
    const links = read(failing({ result: { error: new TypeError('a') }, failures }));
    expect(links.map(({ source, type }) => [source, type])).toEqual([
      [undefined, 'Error'],
      ['result.error', 'TypeError'],
      ['failures[0].reason', 'RangeError'],
    ]);
  });

  test("a large answer does not crowd out the status, the address or the server's reason", () => {
    const data = { rows: Array.from({ length: 60 }, () => 'x'.repeat(500)), message: 'Too many' };
    const config = { method: 'get', url: 'http://api.test/orders' };
    expect(dataOf({ config, response: { status: 422, headers: {}, data } })).toMatchObject({
      status: 422,
      method: 'GET',
      url: 'http://api.test/orders',
      reason: 'Too many',
    });
  });
});
