import { runInThisContext } from 'node:vm';
import { describe, expect, onTestFinished, test } from 'vitest';
import { type Frame, readChain } from '../src/index.js';

const framesOf = (error: unknown): readonly Frame[] => readChain(error)[0].frames;
const withStack = (stack: unknown, message = 'x'): Error =>
  Object.assign(new Error(message), { stack });

/** An error that V8 itself makes in a file of this name. */
const madeIn = (
  filename: string,
  source = '(function pay() { return new Error("x"); })()',
): Error => runInThisContext(source, { filename });

function make(message: string): Error {
  return new Error(message);
}

function setOnError(key: 'stackTraceLimit' | 'prepareStackTrace', value: unknown): () => void {
  const before = Error[key];
  const restore = (): void => void Object.assign(Error, { [key]: before });
  onTestFinished(restore);
  Object.assign(Error, { [key]: value });
  return restore;
}

describe.each([
  '/app/(group)/page.js',
  '/app/(.)photo/[id]/@modal/page.js',
  'C:\\Program Files (x86)\\a.js',
  '\\\\srv\\a.js',
  '/srv/données/größe 日本.js',
  '/app/copy (1) (2)/a.js',
  '/app/smile :)/a.js',
  '/app/open (/a.js',
  'file:///app/a%20b.js',
  'webpack-internal:///(rsc)/./app/page.tsx',
  'http://[::1]:8080/a.js?v=1:2',
])('the path %s', (file) => {
  test('is exact in a named V8 frame', () => {
    expect(framesOf(madeIn(file))[0]).toMatchObject({ function: 'pay', file, line: 1, column: 26 });
  });

  test('is exact in an anonymous V8 frame', () => {
    const [frame] = framesOf(madeIn(file, 'new Error("x")'));
    expect(frame).toEqual({ text: `at ${file}:1:1`, file, line: 1, column: 1 });
  });

  test('is exact in a frame of Firefox or Safari', () => {
    const text = `pay@${file}:12:7`;
    expect(framesOf(withStack(text))).toEqual([
      { text, function: 'pay', file, line: 12, column: 7 },
    ]);
  });
});

describe('a line', () => {
  test.each<[string, string, Omit<Frame, 'text'>]>([
    [
      'an awaiting module',
      '    at async file:///a.js:1:2',
      { file: 'file:///a.js', line: 1, column: 2 },
    ],
    [
      'a function named async',
      '    at async (/a.js:1:2)',
      { function: 'async', file: '/a.js', line: 1, column: 2 },
    ],
    [
      'an alias',
      '    at Cart.pay [as submit] (/a.js:1:2)',
      { function: 'Cart.pay [as submit]', file: '/a.js', line: 1, column: 2 },
    ],
    [
      'a bare address',
      'https://cdn.test/a@2/b.js:1:2',
      { file: 'https://cdn.test/a@2/b.js', line: 1, column: 2 },
    ],
    [
      'the bare address of an extension',
      'safari-web-extension://id/a.js:1:2',
      { file: 'safari-web-extension://id/a.js', line: 1, column: 2 },
    ],
    [
      'a blob',
      'pay@blob:https://a.test/id:1:2',
      { function: 'pay', file: 'blob:https://a.test/id', line: 1, column: 2 },
    ],
    [
      'a colon in its name',
      'on: click@https://a.test/a.js:1:2',
      { function: 'on: click', file: 'https://a.test/a.js', line: 1, column: 2 },
    ],
    [
      'no column',
      'pay@https://a.test/a.js:12',
      { function: 'pay', file: 'https://a.test/a.js', line: 12 },
    ],
  ])('with %s is read', (_, line, parts) => {
    expect(framesOf(withStack(line))).toEqual([{ text: line.trim(), ...parts }]);
  });

  test('in no known grammar is kept as text', () => {
    const frames = framesOf(
      withStack('Error: x\n    at a (/a.js:1:2)\n-- async gap --\n    at b (/b.js:3:4)'),
    );
    expect(frames.map((frame) => frame.function ?? frame)).toEqual([
      'a',
      { text: '-- async gap --' },
      'b',
    ]);
  });

  test.each([
    'Error: x\r\n    at a (/a.js:1:2)\r\n    at b (/b.js:3:4)\r\n',
    'a@/a.js:1:2\r\nb@/b.js:3:4\r\n',
  ])('ends before its CRLF in %j', (stack) => {
    expect(framesOf(withStack(stack))).toMatchObject([
      { function: 'a', file: '/a.js', line: 1, column: 2 },
      { function: 'b', file: '/b.js', line: 3, column: 4 },
    ]);
  });

  test('with a 65,000-character data: address is cut, and keeps its name and position', () => {
    const [frame] = framesOf(madeIn(`data:text/javascript,${'a ('.repeat(21_667)}`));
    expect(frame).toMatchObject({ function: 'pay', line: 1, column: 26 });
    expect(frame?.file).toMatch(/^data:text\/javascript,a .*…$/);
    expect(frame?.text.length).toBeLessThanOrEqual(1024);
  });

  test('is never cut inside a character', () => {
    for (const padding of ['', 'a']) {
      const [frame] = framesOf(madeIn(padding + '🛒'.repeat(1000)));
      expect(frame?.file).toMatch(/^a?(?:🛒)+…$/u);
    }
  });
});

describe('a message', () => {
  const FORGED = 'said:\n    at b (c.js:1:2)';

  test.each([FORGED, `${FORGED}\n`, `${FORGED}\r\nmore`, 'b@c.js:1:2', '\n\n    at b (c.js:1:2)'])(
    'of %j makes no frame',
    (message) => {
      expect(framesOf(make(message))[0]?.function).toBe('make');
    },
  );

  test.each<[string, string, (old: string) => string]>([
    ['prefixed', FORGED, (old) => `while paying: ${old}`],
    ['extended', FORGED, (old) => `${old} (try 2)`],
    ['replaced', `${FORGED}\nmore`, () => 'other'],
    ['emptied', 'no mailbox for ann@shop.test:25', () => ''],
    ['replaced, having held an address', 'see pay@https://a.test/a.js:1:2', () => 'other'],
  ])('that was %s after construction makes no frame', (_, message, change) => {
    const error = make(message);
    expect(error.stack).toContain(message);
    error.message = change(message);
    expect(framesOf(error)[0]?.function).toBe('make');
  });

  test('of 5 MB leaves the frames readable, changed or not', () => {
    const error = make('    at b (c.js:1:2)\n'.repeat(250_000));
    expect(framesOf(error)[0]?.function).toBe('make');
    error.message = `while paying: ${error.message}`;
    expect(framesOf(error)[0]?.function).toBe('make');
  });

  test('of 300,000 distinct lines like frames, changed, on a stack with none, gives none', () => {
    const lines = Array.from({ length: 300_000 }, (_, line) => `pay@cart.js:${line}`).join('\n');
    expect(framesOf(withStack(`Error: ${lines}`, `while paying: ${lines}`))).toEqual([]);
  });

  test('that is empty leaves the frames before an appended cause in place', () => {
    const stack = 'Error\n    at own (/a.js:1:2)\nCaused by: Error: y\n    at other (/b.js:3:4)';
    expect(framesOf(withStack(stack, ''))[0]?.function).toBe('own');
  });

  test("below Node's quote of the source makes no frame", () => {
    let error: unknown;
    try {
      madeIn('/app/a.js', '(function pay() { throw new Error("x"); })()');
    } catch (thrown) {
      error = thrown;
    }
    expect((error as Error).stack).toMatch(/^\/app\/a\.js:1\n/);
    expect(framesOf(error)[0]).toMatchObject({ function: 'pay', file: '/app/a.js' });
  });
});

describe('a link has its message and no frames when', () => {
  const NO_FRAMES = [{ type: 'Error', message: 'x', frames: [] }];

  test('its stack is an array', () => {
    const restore = setOnError('prepareStackTrace', (_: Error, sites: unknown[]) => sites);
    const error = new Error('x');
    const chain = readChain(error);
    restore();
    expect(error.stack).toBeInstanceOf(Array);
    expect(chain).toMatchObject(NO_FRAMES);
  });

  test('reading its stack throws', () => {
    const error = Object.defineProperty(new Error('x'), 'stack', {
      get() {
        throw new Error('no stack for you');
      },
    });
    expect(readChain(error)).toMatchObject(NO_FRAMES);
  });

  test.each([
    'x',
    'said:\n    at b (c.js:1:2)',
    'see pay@https://a.test/a.js:1:2',
    'a\nb@c.js:1:2',
  ])('stackTraceLimit is 0, and the message is %j', (message) => {
    const restore = setOnError('stackTraceLimit', 0);
    const error = new Error(message);
    restore();
    expect(readChain(error)).toMatchObject([{ message, frames: [] }]);
  });
});

test('frames past the fiftieth are counted', () => {
  const [link] = readChain(withStack(`Error: x${'\n    at f (/a.js:1:2)'.repeat(80)}`));
  expect([link.frames.length, link.omittedFrames]).toEqual([50, 30]);
});

describe('stacks that have been rewritten on their way', () => {
  test.each([
    [
      'frames with no indent',
      'Error: x\nat pay (/app/a.js:3:9)',
      { function: 'pay', file: '/app/a.js', line: 3, column: 9 },
    ],
    [
      'a bare position in a bundle',
      'index.android.bundle:156:572',
      { file: 'index.android.bundle', line: 156, column: 572 },
    ],
    [
      "an eval, whose position is not its file's",
      'Error: x\n    at eval (eval at f (webpack:///./a.js?), <anonymous>:3:7)',
      { function: 'eval', file: 'webpack:///./a.js?' },
    ],
    [
      'the same with no name',
      'Error: x\n    at eval at f (webpack:///./a.js?), <anonymous>:3:7',
      { file: 'webpack:///./a.js?' },
    ],
    [
      'async in front of the address',
      'Error: x\n    at f (async http://a/b.js:1:2)',
      { function: 'f', file: 'http://a/b.js', line: 1, column: 2 },
    ],
  ])('%s', (_, stack, frame) => {
    expect(framesOf(withStack(stack))).toEqual([{ text: expect.any(String), ...frame }]);
  });

  test('frames that a library has appended are kept, though the message has changed', () => {
    const stack = 'Error: old\n    at a (/a.js:1:1)\nFrom previous event:\n    at b (/b.js:2:2)';
    expect(framesOf(withStack(stack, 'new')).map(({ file }) => file)).toEqual([
      '/a.js',
      undefined,
      '/b.js',
    ]);
  });

  test('lines that may be part of a replaced message are counted', () => {
    const stack = 'Error: old\n    at a (/a.js:1:1)\nthe end of it\n    at b (/b.js:2:2)';
    expect(readChain(withStack(stack, 'new'))).toMatchObject([
      { frames: [{ file: '/b.js' }], omittedFrames: 1 },
    ]);
  });
});
