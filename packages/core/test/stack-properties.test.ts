import fc from 'fast-check';
import { expect, test } from 'vitest';
import { frameLine, parseFrame, stackLines } from '../src/stack/parse.js';

const RUNS = { numRuns: 1000 };

const joined = (pieces: string[], minLength = 0): fc.Arbitrary<string> =>
  fc.array(fc.constantFrom(...pieces), { minLength, maxLength: 12 }).map((list) => list.join(''));

/** Text made of what the grammars give meaning to. */
const awkward = joined([
  ...[
    '\n',
    '\r\n',
    ' ',
    '    at ',
    '(',
    ')',
    '@',
    ':',
    ': ',
    '*',
    ':1:2',
    'Error',
    'async ',
    'é🛒',
  ],
  ...['\n    at b (c.js:1:2)', '\nb@https://c.test/c.js:1:2', 'eval at ', '[native code]', '... '],
]);

const frames = fc.array(
  fc.record({
    function: joined(['pay', 'Cart.', '$', 'é', '<anonymous>', 'get x', 'x (v2)', '@x', 'x: y'], 1),
    file: fc
      .tuple(
        fc.constantFrom('https://shop.test:8080/', 'file:///', 'moz-extension://id/'),
        joined(['a/', '(group)/', 'x (1)/', '@scope/', 'b@2/', 'é/', '[id]/', '%20']),
      )
      .map(([start, folders]) => `${start}${folders}a.js`),
    line: fc.integer({ min: 1, max: 2 ** 31 }),
    column: fc.nat(),
  }),
  { minLength: 1, maxLength: 5 },
);

type Parts = { function: string; file: string; line: number; column: number };

const place = ({ file, line, column }: Parts): string => `${file}:${line}:${column}`;
const v8 = (frame: Parts): string => `\n    at ${frame.function} (${place(frame)})`;
const hermes = (frame: Parts): string => `\n    at ${frame.function} (address at ${place(frame)})`;
const gecko = (frame: Parts): string => `${frame.function}@${place(frame)}\n`;

const read = (stack: string, message: string): object[] =>
  stackLines(stack, message)
    .map(parseFrame)
    .map(({ text: _, ...parts }) => parts);

test('V8 and Hermes frames are read back exactly, whatever the message', () => {
  fc.assert(
    fc.property(awkward, frames, fc.constantFrom(v8, hermes), (message, given, write) => {
      const stack = String(new Error(message)) + given.map(write).join('');
      expect(read(stack, message)).toEqual(given);
    }),
    RUNS,
  );
});

test('they are also read back after the message has been wrapped in other words', () => {
  fc.assert(
    fc.property(awkward, frames, (message, given) => {
      const stack = String(new Error(message)) + given.map(v8).join('');
      expect(read(stack, `while paying: ${message} (try 2)`)).toEqual(given);
    }),
    RUNS,
  );
});

test('Firefox and Safari frames are read back exactly, whatever the message', () => {
  fc.assert(
    fc.property(awkward, frames, (message, given) => {
      expect(read(given.map(gecko).join(''), message)).toEqual(given);
    }),
    RUNS,
  );
});

test('a header alone gives no frame', () => {
  fc.assert(
    fc.property(awkward, (message) => {
      expect(stackLines(String(new Error(message)), message)).toEqual([]);
    }),
    RUNS,
  );
});

test('any text gives only single lines of its own, within the limit', () => {
  const text = fc.oneof(
    awkward,
    fc.string({ unit: 'binary' }),
    awkward.map((part) => part.repeat(200)),
  );
  fc.assert(
    fc.property(text, text, (stack, message) => {
      const lines = stackLines(stack, message);
      expect(lines.filter((line) => line.length > 1024 || line.includes('\n'))).toEqual([]);
      expect(lines.filter((line) => !stack.includes(line.split('…')[0]!))).toEqual([]);
      expect(lines.map((line) => parseFrame(line).text)).toEqual(lines.map((line) => line.trim()));
    }),
    RUNS,
  );
});

test('a frame that is written out again reads the same', () => {
  fc.assert(
    fc.property(frames, fc.constantFrom(v8, hermes, gecko), (given, write) => {
      const parsed = stackLines(given.map(write).join('')).map(parseFrame);
      expect(parsed.map(frameLine).map(parseFrame)).toEqual(parsed);
    }),
    RUNS,
  );
});
