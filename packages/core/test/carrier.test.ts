import { describe, expect, test } from 'vitest';
import { capture, readChain } from '../src/index.js';
import { startReporter } from './rig.js';

const eventWith = (fields) => Object.assign(new Event('error'), fields);
const titles = (links) => links.map(({ type, message }) => `${type}: ${message}`);

describe('a value that only carries an error', () => {
  test.each([
    ['{ error }', (error) => ({ error })],
    ['a settled promise', (error) => ({ status: 'rejected', reason: error })],
    ['an ErrorEvent', (error) => eventWith({ error, message: 'Uncaught' })],
    ['a PromiseRejectionEvent', (error) => eventWith({ reason: error })],
    [
      "a failed request's event",
      (error) => Object.defineProperty(new Event('error'), 'target', { value: { error } }),
    ],
  ])('is reported as that error, once: %s', (_, carry) => {
    const { reports } = startReporter();
    const error = new RangeError('Too many', { cause: 'quota' });
    expect(capture(carry(error))).toBe(capture(error));
    expect(reports.map(({ links }) => titles(links))).toEqual([
      ['RangeError: Too many', 'string: quota'],
    ]);
    expect(reports[0].links[0].frames[0].file).toMatch('carrier.test');
  });

  test('keeps its other fields, and its secrets are masked in the error too', () => {
    const { reports } = startReporter();
    capture({ error: new Error('Refused open-sesame-42'), attempt: 3, password: 'open-sesame-42' });
    expect(reports[0].links).toMatchObject([
      { message: 'Refused [redacted]', data: { carrier: { attempt: 3, password: '[redacted]' } } },
    ]);
  });

  test('is matched by `ignore` as that error', () => {
    const { reports } = startReporter({ ignore: [RangeError] });
    capture({ error: new RangeError('Too many') });
    expect(reports).toEqual([]);
  });
});

test('a rejection event stands for its reason, whatever that is', () => {
  const event = eventWith({ promise: Promise.resolve(), reason: 'timeout' });
  expect(titles(readChain(event))).toEqual(['string: timeout']);
});

test('an event in a field or as a cause is a link to its error, and a closing event is itself', () => {
  const refused = eventWith({ error: new RangeError('Refused') });
  const cause = eventWith({ code: 1006, reason: 'gone' });
  const links = readChain(Object.assign(new Error('Lost', { cause }), { description: refused }));
  expect(titles(links)).toEqual(['Error: Lost', 'Event: error event', 'RangeError: Refused']);
});

test("a router's error response is its error, or else is titled by its status", () => {
  const response = { status: 404, statusText: 'Not Found', internal: true, data: 'No route' };
  expect(titles(readChain(response))).toEqual(['Object: HTTP 404 Not Found']);
  expect(titles(readChain({ ...response, error: new Error('No route') }))).toEqual([
    'Error: No route',
  ]);
});

test.each([
  ['a cause beside its own fields', { type: 'NotSaved', cause: new Error('Declined') }, 2],
  ['a message', { message: 'Not paid', cause: new Error('Declined') }, 2],
  ['several errors', { first: new Error('a'), second: new Error('b') }, 3],
])('an object with %s stays a link', (_, value, length) => {
  const links = readChain(value);
  expect([links.length, links[0].type]).toEqual([length, 'Object']);
});

test.each([
  [{ error: { message: 'Quota used up' } }, 'Quota used up'],
  [{ message: 'Quota used up' }, 'Quota used up'],
  [['name is required', 'age is required'], 'name is required; age is required'],
  [429, '429'],
])('an error whose message is %j has its text', (message, text) => {
  expect(readChain(Object.assign(new TypeError(), { message }))[0].message).toBe(text);
});
