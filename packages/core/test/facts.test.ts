import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  TraceableError,
  deserializeError,
  formatError,
  readChain,
  serializeError,
} from '../src/index.js';
import { startReporter } from './rig.js';

const failing = (fields, message = 'x') => Object.assign(new Error(message), fields);
const read = (value, redact = true) => readChain(value, { redact });
const dataOf = (fields, redact) => read(failing(fields), redact)[0].data;
const omitted = ({ length }) => `[omitted: ${length} characters]`;

describe('of an error that no reader knows', () => {
  test('numbers, short lines at the top level and facts at any depth arrive', () => {
    const fields = {
      orderId: 'A-1041',
      plan: 'pro',
      step: 'charge the card, then ship',
      details: "Expected ',' or '}' after the value. ".repeat(4),
      job: { attempt: 2, isLast: true, name: 'send mail', itemIds: ['i1', 'i2'] },
      answer: { statusText: 'Bad Gateway', code: 'E_UP', message: 'No route' },
      errors: [{ field: 'age', message: 'is required' }, 'Too young'],
    };
    expect(dataOf(fields)).toEqual(fields);
  });

  test.each([
    ['a long line', 'word '.repeat(30)],
    ['several lines', 'a\nb'],
    ['a row', 'Ada,Ely'],
    ['a line of YAML', 'city: Ely'],
    ['XML', '<city>Ely</city>'],
    ['JSON in a sentence', 'sent {"city":"Ely"}'],
    ['a token', 'Zq9xKp2LmV7aRt5YwB3nHc4D'],
  ])('%s is sent as its length', (_, text) => {
    expect(dataOf({ extra: text })).toEqual({ extra: omitted(text) });
  });

  test('JSON and a form are sent as their keys, whatever their name', () => {
    expect(dataOf({ output: '{"city":"Ely"}', reason: 'city=Ely&age=7' })).toEqual({
      output: '[keys: city]',
      reason: '[keys: city, age]',
    });
  });

  test("any other text below the top level is left out, and so is a person's name or message", () => {
    const data = dataOf({
      options: { hmacKey: 'Private', mnemonic: 'Private words', jwk: { d: 'Private' } },
      customer: { name: 'Ada Private', lastName: 'Private', zipCode: 'Private' },
      chat: { message: 'Private', link: new URL('https://shop.test/Private') },
    });
    expect(JSON.stringify(data)).not.toContain('Private');
    expect(data.options.hmacKey).toBe(omitted('Private'));
  });

  test('a plain cause, a carrier and a thrown list each have a top level', () => {
    const record = { plan: 'pro', more: { note: 'Private' } };
    const sent = { plan: 'pro', more: { note: omitted('Private') } };
    expect(read(new Error('x', { cause: record }))[0].data).toEqual({ cause: sent });
    expect(read({ error: new Error('x'), ...record })[0].data).toEqual({ carrier: sent });
    expect(read(['late', 'lost'])[0].data).toEqual({ items: ['late', 'lost'] });
  });

  test('a copy of what was sent loses nothing more', () => {
    const error = failing({ mark: { buffer: 'a\nb' }, output: '{"a":1}' });
    const copy = deserializeError(serializeError(error, { redact: true }));
    expect(read(copy)[0].data).toEqual(read(error)[0].data);
  });

  test("private text arrives only as a short plain value, at the top level or under a fact's name", () => {
    // With the `q`, no name is a fact's by chance.
    const name = fc.stringMatching(/^[a-z][A-Za-z_]{0,10}q$/);
    const factName = fc.constantFrom(
      'code',
      'status',
      'type',
      'name',
      'orderId',
      'reason',
      'message',
    );
    const text = fc.stringMatching(/^Private[A-Za-z\d ]{0,24}$/);
    const STRUCTURES = [
      (key, value) => JSON.stringify({ [key]: value }),
      (key, value) => JSON.stringify([{ id: 1, more: { [key]: value } }], null, 2),
      (key, value) => JSON.stringify([value]),
      (key, value) => `Refused ${JSON.stringify(JSON.stringify({ [key]: value }))}`,
      (key, value) => `id: 1\n${key}: ${value}`,
      (key, value) => `{ ${key}: ${value} }`,
      (key, value) => `id,${key}\n1,${value}`,
      (key, value) => `1,${value.trim()},${key}`,
      (key, value) => `1\t${value}`,
      (key, value) => `${value}${' and so on'.repeat(30)}`,
    ];
    const CONTAINERS = [
      (key, value) => ({ [key]: value, attempt: 2 }),
      (key, value) => new Map([[key, value]]),
      (key, value) => Object.assign(new (class Options {})(), { [key]: value }),
      (key, value) => ({ [key]: [value] }),
      (key, value) => ({ [key]: new Set([value]) }),
    ];
    const layer = fc.tuple(fc.constantFrom(...CONTAINERS), name);
    const bury = (value, layers) => layers.reduce((inner, [wrap, key]) => wrap(key, inner), value);
    const structured = fc
      .tuple(fc.constantFrom(...STRUCTURES), name, text)
      .map(([write, key, value]) => write(key, value));
    const fields = fc.oneof(
      fc.tuple(
        name,
        fc
          .tuple(text, fc.array(layer, { minLength: 1, maxLength: 6 }))
          .map(([value, layers]) => bury(value, layers)),
      ),
      fc.tuple(
        name,
        fc
          .tuple(structured, fc.array(layer, { maxLength: 6 }))
          .map(([value, layers]) => bury(value, layers)),
      ),
      fc.tuple(
        name,
        fc.tuple(factName, structured).map(([key, value]) => ({ code: 7, [key]: value })),
      ),
    );
    const place = fc.constantFrom(
      (own) => failing(own),
      (own) => own,
      (own) => new Error('x', { cause: own }),
      (own) => new AggregateError([new Error('x', { cause: failing(own) })]),
      (own) => ({ error: new Error('x'), ...own }),
    );

    fc.assert(
      fc.property(fc.array(fields, { minLength: 1, maxLength: 4 }), place, (entries, put) => {
        const thrown = put({ ...Object.fromEntries(entries), code: 'E_KEPT' });
        const sent = JSON.stringify(read(thrown));
        expect(sent + formatError(thrown, { redact: true })).not.toContain('Private');
        expect(sent).toContain('E_KEPT');
      }),
      { numRuns: Math.max(fc.readConfigureGlobal().numRuns, 500) },
    );
  });
});

const refused = (sent, message, more) =>
  failing({
    config: { method: 'post', url: '/orders', data: JSON.stringify(sent) },
    response: { status: 409, headers: {}, data: { message } },
    ...more,
  });

describe('a field that is left out', () => {
  test('is sent as given data would be, once `allow` names it', () => {
    const job = { note: 'a\nb', to: 'ada@shop.test', body: { city: 'Ely', password: 'x' } };
    expect(dataOf({ job }, { allow: ['note', 'to', 'body'] })).toEqual({
      job: { ...job, body: { city: 'Ely', password: '[redacted]' } },
    });
  });

  test('is named where a reader has passed it over, and can be allowed there too', () => {
    const error = refused({}, 'No', { note: 'second try' });
    expect(read(error)[0].data['…']).toBe('[keys: note]');
    const [{ data }] = read(error, { allow: ['note'] });
    expect([data.note, data['…']]).toEqual(['second try', undefined]);
  });
});

describe('what the app gives, though the failed call was given it too', () => {
  const order = { orderId: 'ord-1041', sku: 'mug' };
  const reason = "No 'mug' left for ord-1041 to 12 Mill Lane";
  const request = (more) => refused({ ...order, to: '12 Mill Lane' }, reason, more);
  const query = (...params) => failing({ sql: 'insert into orders values (?)', params });

  test.each([
    ['as fields', () => failing({ ...order, cause: request() })],
    ['as data', () => new TraceableError('x', { data: order, cause: request() })],
  ])("arrives %s, and in the server's reason", (_, wrap) => {
    expect(read(wrap())).toMatchObject([
      { data: order },
      { data: { reason: "No 'mug' left for ord-1041 to [redacted]" } },
    ]);
  });

  test("arrives on the library's own error", () => {
    expect(read(request({ orderId: 'ord-1041' }))[0].data.orderId).toBe('ord-1041');
  });

  test('arrives in data and tags after it was bound to a query', () => {
    const { reporter, reports } = startReporter();
    const given = { data: { item: { title: 'Blue mug' } }, tags: { order: 'ord-1041' } };
    reporter.report(query('ord-1041', 'Blue mug'), given, {});
    expect(reports).toMatchObject([given]);
  });

  test('stays masked if it is a secret, a card or an address by its name or form', () => {
    const data = {
      password: 'open-sesame',
      again: 'open-sesame',
      paidBy: '4242424242424242',
      to: 'ada@shop.test',
      shippingAddress: '12 Mill Lane',
    };
    const [link] = read(new TraceableError('x', { data, cause: query(...Object.values(data)) }));
    expect(new Set(Object.values(link.data))).toEqual(new Set(['[redacted]']));
  });

  test("stays masked if only a library's error or its list of values holds it", () => {
    const cause = query('open-sesame');
    const data = { params: cause.params, copy: { ...cause } };
    const thrown = new TraceableError('Refused open-sesame', { data, cause });
    expect(JSON.stringify(read(thrown))).not.toContain('open-sesame');
  });
});

test("JSON inside a server's answer keeps only the keys of what was sent", () => {
  const message = `sent ${JSON.stringify({ variables: { city: 'Ely' }, retry: true })}`;
  expect(read(refused({}, message))[0].data.reason).toBe(
    'sent {"variables":"[keys: city]","retry":true}',
  );
});
