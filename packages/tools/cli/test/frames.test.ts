import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rewriteFrames } from '../src/symbolicate/frames.js';
import { stacksIn } from '../src/symbolicate/paste.js';

const URL = 'https://shop.test:8443/(shop)/@2/a.js?v=1';

/** Only one position of one script has an origin. */
const rewrite = (text, name = 'pay') =>
  rewriteFrames(text, ({ file, line, column }) =>
    [URL, 'a.bundle', 'C:\\My Shop\\a.js'].includes(file) && line === 1 && column === 205
      ? { file: 'cart.ts', line: 7, column: 3, function: name }
      : undefined,
  );

test.each([
  [`    at t (${URL}:1:205)`, '    at pay (cart.ts:7:3)'],
  [`    at async ${URL}:1:205`, '    at async pay (cart.ts:7:3)'],
  [`    at new t [as u] (${URL}:1:205) {`, '    at pay (cart.ts:7:3) {'],
  ['    at t (C:\\My Shop\\a.js:1:205)', '    at pay (cart.ts:7:3)'],
  ['    at t (address at a.bundle:1:205)', '    at pay (cart.ts:7:3)'],
  [`  │     at <anonymous>  ${URL}:1:205`, '  │     at pay (cart.ts:7:3)'],
  ['\tat t(a.bundle:1:205)', '\tat pay (cart.ts:7:3)'],
  [`\tat t(${URL}:1:205:1)`, '\tat pay (cart.ts:7:3)'],
  [
    `12:30:45 E/JS: \u00a0 at\u00a0t\u00a0(${URL}:1:205)`,
    '12:30:45 E/JS: \u00a0 at\u00a0pay (cart.ts:7:3)',
  ],
  [
    `Error: Late at 12:30:45 at t (${URL}:1:205) at u (b.js:1:205)`,
    'Error: Late at 12:30:45 at pay (cart.ts:7:3) at u (b.js:1:205)',
  ],
  [`async*t/<@${URL}:1:205`, 'async*pay@cart.ts:7:3'],
  [`global code@${URL}:1:205`, 'pay@cart.ts:7:3'],
  [`stack="@${URL}:1:205"`, 'stack="pay@cart.ts:7:3"'],
  [`  ${URL}:1:205`, '  pay@cart.ts:7:3'],
])('%s is read', (line, expected) => {
  expect(rewrite(line)).toBe(expected);
});

test('an anonymous function loses the name that the minifier gave it', () => {
  expect(rewrite(`at t (${URL}:1:205)\nt@${URL}:1:205`, '')).toBe('at cart.ts:7:3\n@cart.ts:7:3');
});

test('a frame is found among any other lines, which stay as they are', () => {
  const lines = fc.array(fc.string({ unit: fc.constantFrom(...'at @():1/\\.js*"{', ' at ') }));
  fc.assert(
    fc.property(lines, lines, (above, below) => {
      const around = (frame) => [...above, frame, ...below].join('\n');

      expect(rewrite(around(`    at t (${URL}:1:205)`))).toBe(around('    at pay (cart.ts:7:3)'));
    }),
  );
});

const STACK = `Error: No "card"\n    at t (${URL}:1:205)\n    at u (C:\\new\\a.js:2:3)`;
const record = JSON.stringify({ level: 50, err: { stack: STACK }, again: STACK });

test.each([
  ['text with CRLF and colours', `\n\x1b[31m${STACK.replaceAll('\n', '\r\n')}\x1b[0m\r\n`],
  ['a JSON string', JSON.stringify(STACK)],
  ['the inside of one', JSON.stringify(STACK).slice(1, -1)],
  ['a log record', record],
  ['one behind a prefix', `2027-01-02T10:00:00Z web.1 ${record}`],
  ['one inside another', JSON.stringify({ log: record }, null, 2)],
])('the stack is taken from %s', (_name, input) => {
  expect(stacksIn(input)).toEqual([STACK]);
});

test.each(['', '42', '{ "time": "at 12:30:45" }', 'Error: Late at 12:30:45'])(
  '%j holds no stack',
  (input) => {
    expect(stacksIn(input)).toEqual([]);
  },
);
