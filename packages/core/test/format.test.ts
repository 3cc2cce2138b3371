import { stripVTControlCharacters } from 'node:util';
import { expect, test, vi } from 'vitest';
import { formatError, printError } from '../src/index.js';
import { line, withFrames } from './errors.js';

const root = withFrames(
  Object.assign(new Error('connect refused'), { code: 'ECONNREFUSED' }),
  'Pool.connect (/app/node_modules/pg/pool.js:4:2)',
  'Pool.query (/app/node_modules/pg/pool.js:9:2)',
  'process.tick (node:internal/process:1:1)',
  'load (/app/db.js:7:3)',
);
const error = withFrames(
  new TypeError('checkout failed', { cause: root }),
  'checkout (/app/cart.js:12:9)',
  '/app/main.js:1:1',
);

test('a chain reads outermost first, with aligned frames and folded dependencies', () => {
  expect(formatError(error)).toBe(`TypeError: checkout failed
    at checkout     /app/cart.js:12:9
    at <anonymous>  /app/main.js:1:1
Caused by: Error: connect refused
    code: "ECONNREFUSED"
    at Pool.connect  /app/node_modules/pg/pool.js:4:2
    … 2 runtime or dependency frames
    at load          /app/db.js:7:3`);
});

test('without terse, every frame shows at every depth', () => {
  expect(formatError(error, { terse: false })).toMatch(/Pool\.query.*\n.*process\.tick/);
});

test('an aggregate is a tree, and a link without frames says so', () => {
  const first = withFrames(new Error('a', { cause: 'timeout' }), 'a (/a.js:1:1)');
  expect(formatError(withFrames(new AggregateError([first, 0], 'batch'), 'all (/b.js:2:2)')))
    .toBe(`AggregateError: batch
    at all  /b.js:2:2
  ├─ errors[0]: Error: a
  │      at a  /a.js:1:1
  │  Caused by: string: timeout
  │      at unknown location
  └─ errors[1]: number: 0
         at unknown location`);
});

test('recursion is folded', () => {
  const frames = Array.from({ length: 60 }, (_, index) =>
    index % 2 ? 'pong (/a.js:2:1)' : 'ping (/a.js:1:1)',
  );
  expect(formatError(withFrames(new RangeError('overflow'), ...frames))).toBe(`RangeError: overflow
    at ping  /a.js:1:1
    at pong  /a.js:2:1
    … 48 repeated frames
    … 10 more frames`);
});

test('a gap and a count are marked', () => {
  expect(formatError(line(100), { maxLinks: 2 })).toMatch(
    'Caused by: RangeError: root [98 links omitted above]',
  );
  expect(formatError(new AggregateError(Array(3).fill(root)))).toMatch('connect refused [3 times]');
});

test('a message can neither control the terminal nor forge a frame or a cause', () => {
  const hostile = withFrames(
    new Error('a\x1b[2J\r\nCaused by: Error: b\n    at c (/d.js:1:1)\u202e'),
    'real (/e.js:1:1)',
  );
  hostile['\x07'] = '\x9b';
  expect(formatError(hostile)).toBe(`Error: a\\u001b[2J
  | Caused by: Error: b
  |     at c (/d.js:1:1)\\u202e
    \\u0007: "\\u009b"
    at real  /e.js:1:1`);
});

test('colour adds nothing but colour', () => {
  expect(formatError(error, { color: true })).not.toBe(formatError(error));
  expect(stripVTControlCharacters(formatError(error, { color: true }))).toBe(formatError(error));
});

test.each([
  [true, {}, true],
  [true, { NO_COLOR: '' }, true],
  [true, { NO_COLOR: '1' }, false],
  [true, { TERM: 'dumb' }, false],
  [false, {}, false],
])('printError with isTTY %s and %j: colour is %s', (isTTY, env, color) => {
  const print = vi.spyOn(console, 'error').mockImplementation(() => {});
  vi.stubGlobal('process', { stderr: { isTTY }, env });
  printError(error);
  vi.unstubAllGlobals();
  expect(print.mock.calls).toEqual([[formatError(error, { color })]]);
});
