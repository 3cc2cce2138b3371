import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { type Frame, isAppFrame } from '../src/model/frame.js';
import { parseFrame, stackLines } from '../src/stack/parse.js';

const ADDRESS = 'http://shop.test/(cart)/@shop/scenes.js';
const FILES = {
  node: '/app/(cart)/@shop/scenes.js',
  chromium: ADDRESS,
  firefox: ADDRESS,
  'firefox-async': ADDRESS,
  jsc: ADDRESS,
  hermes: ADDRESS,
  'hermes-bytecode': 'index.android.bundle',
};

type Engine = keyof typeof FILES;
type Recording = Record<string, { message: string; stack: string }>;

function recordingOf(engine: Engine): Recording {
  return JSON.parse(
    readFileSync(new URL(`fixtures/stacks/${engine}.json`, import.meta.url), 'utf8'),
  );
}

function framesOf(engine: Engine, scene: string, changedMessage?: string): Frame[] {
  const { message, stack } = recordingOf(engine)[scene]!;
  return stackLines(stack, changedMessage ?? message).map(parseFrame);
}

/** A frame without its text. */
function frameOf(engine: Engine, scene: string, index: number): Omit<Frame, 'text'> {
  const { text: _, ...parts } = framesOf(engine, scene)[index]!;
  return parts;
}

describe.each(Object.keys(FILES) as Engine[])('in %s', (engine) => {
  const file = FILES[engine];

  test('every stack ends where the engine ended it, with no line left out', () => {
    for (const [scene, { stack }] of Object.entries(recordingOf(engine))) {
      const texts = framesOf(engine, scene).map(({ text }) => text);
      const lines = stack
        .trimEnd()
        .split('\n')
        .map((line) => line.trim());
      const header = /^(?:firefox|jsc)/.test(engine) ? 0 : scene === 'forgedFrames' ? 3 : 1;
      expect(texts).toEqual(lines.slice(header));
    }
  });

  test.each([
    ['a name with brackets', 'nameWithBrackets', 'GET /cart (v2)'],
    ['a name with an at sign', 'nameWithAt', '@shop/cart'],
    ['a name with a colon', 'nameWithColon', 'on: click'],
    ['a name that is a star', 'nameWithStar', '*'],
  ])('%s is kept apart from its file', (_, scene, name) => {
    expect(frameOf(engine, scene, 1)).toMatchObject({ function: name, file });
  });

  test.each([
    ['a message that holds frames', 'forgedFrames', 'forge'],
    ['a message that ends in a port', 'addressInMessage', 'connect'],
    ['a message that holds an e-mail address', 'mailInMessage', 'mail'],
    ['a message that was changed', 'changedMessage', 'reword'],
    ['an empty message', 'noMessage', 'mute'],
  ])('%s makes no false frame', (_, scene, thrower) => {
    expect(frameOf(engine, scene, 0)).toMatchObject({ function: thrower, file });
  });

  test('a message that was replaced leaves the frames as they were', () => {
    for (const scene of Object.keys(recordingOf(engine))) {
      expect(framesOf(engine, scene, 'replaced')).toEqual(framesOf(engine, scene));
    }
  });

  test("only the app's own frames count as the app's", () => {
    const frames = framesOf(engine, 'native').filter(isAppFrame);
    expect(new Set(frames.map((frame) => frame.file))).toEqual(new Set([file]));
  });
});

describe.each(['node', 'chromium'] as const)('V8 in %s', (engine) => {
  const file = FILES[engine];

  test.each<[string, string, number, Omit<Frame, 'text'>]>([
    ['a named function', 'named', 0, { function: 'pay', file, line: 3, column: 24 }],
    ['an anonymous function', 'anonymous', 1, { file, line: 27, column: 32 }],
    ['a constructor', 'construct', 1, { function: 'new Cart', file, line: 4, column: 19 }],
    ['native code, with no place', 'native', 1, { function: 'Array.forEach' }],
    ['an awaiting caller', 'awaited', 2, { function: 'awaited', file, line: 39, column: 21 }],
    ['Promise.all, with no place', 'all', 2, { function: 'Promise.all' }],
    ['eval, at its call', 'evaluated', 1, { function: 'inner', file, line: 36, column: 26 }],
    [
      'eval in eval, at the outer call',
      'evaluatedTwice',
      1,
      { function: 'eval', file, line: 37, column: 31 },
    ],
    ['new Function, at its call', 'compiled', 1, { function: 'eval', file, line: 38, column: 16 }],
    ['WebAssembly, as text alone', 'wasm', 0, {}],
  ])('reads %s', (_, scene, index, frame) => {
    expect(frameOf(engine, scene, index)).toEqual(frame);
  });
});

describe('Firefox', () => {
  const file = ADDRESS;

  test.each<[string, string, number, Omit<Frame, 'text'>]>([
    ['a named function', 'named', 0, { function: 'pay', file, line: 3, column: 24 }],
    ['top-level code', 'topLevel', 1, { file, line: 52, column: 7 }],
    ['an inner function', 'anonymous', 1, { function: 'anonymous/<', file, line: 27, column: 32 }],
    ['a getter', 'getter', 1, { function: 'get total', file, line: 15, column: 17 }],
    ['eval, at its call', 'evaluated', 1, { function: 'inner', file, line: 36 }],
    ['eval in eval, at the outer call', 'evaluatedTwice', 1, { file, line: 37 }],
    ['new Function, at its call', 'compiled', 1, { function: 'anonymous', file, line: 38 }],
    ['WebAssembly, as text alone', 'wasm', 0, {}],
  ])('reads %s', (_, scene, index, frame) => {
    expect(frameOf('firefox', scene, index)).toEqual(frame);
  });

  test('reads an awaiting caller without its async* mark', () => {
    expect(framesOf('firefox-async', 'awaited')[2]).toMatchObject({
      text: expect.stringMatching(/^async\*awaited@/),
      function: 'awaited',
      line: 39,
    });
  });
});

describe('JavaScriptCore', () => {
  const file = ADDRESS;

  test.each<[string, string, number, Omit<Frame, 'text'>]>([
    ['a named function', 'named', 0, { function: 'pay', file, line: 3, column: 37 }],
    ['top-level code', 'topLevel', 1, { function: 'global code', file, line: 52, column: 10 }],
    ['an anonymous function', 'anonymous', 1, { file, line: 27, column: 35 }],
    ['native code, with no place', 'native', 1, { function: 'forEach' }],
    ['native code at the top', 'nativeOnTop', 0, { function: 'parse' }],
    ['eval, with no place', 'evaluated', 2, { function: 'eval code' }],
    ['WebAssembly, as text alone', 'wasm', 0, {}],
  ])('reads %s', (_, scene, index, frame) => {
    expect(frameOf('jsc', scene, index)).toEqual(frame);
  });
});

describe('Hermes', () => {
  test.each<[string, string, number, Omit<Frame, 'text'>]>([
    ['a named function', 'named', 0, { function: 'pay', file: ADDRESS, line: 3, column: 37 }],
    ['native code, with no place', 'native', 1, { function: 'forEach' }],
    ['eval', 'evaluated', 1, { function: 'inner', file: 'JavaScript', line: 1, column: 24 }],
  ])('reads %s', (_, scene, index, frame) => {
    expect(frameOf('hermes', scene, index)).toEqual(frame);
  });

  test('reads the offset of bytecode as the column', () => {
    expect(frameOf('hermes-bytecode', 'named', 0)).toEqual({
      function: 'pay',
      file: 'index.android.bundle',
      line: 1,
      column: 625,
    });
  });

  test('keeps the note of skipped frames as text', () => {
    expect(framesOf('hermes-bytecode', 'overflow')[50]).toEqual({
      text: '... skipping 95220 frames',
    });
  });
});
