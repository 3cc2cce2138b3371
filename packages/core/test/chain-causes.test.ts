import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readChain } from '../src/chain/read.js';
import { causesFirst, chainCauses } from '../src/format/chain-causes.js';
import { rootOf } from '../src/model/link.js';
import { parseFrame } from '../src/stack/parse.js';

function withFrames<T extends Error>(error: T, ...frames: string[]): T {
  return Object.assign(error, { stack: [`${error.name}: ${error.message}`, ...frames].join('\n') });
}

describe('chainCauses', () => {
  test('puts the root cause first, and names each wrapper in a frame', () => {
    const root = withFrames(new TypeError('No card'), '    at charge (/app/bank.js:3:9)');
    const error = withFrames(
      new Error('Could not pay', { cause: root }),
      '    at /app/cart.js:7:1',
    );

    expect(chainCauses(error).split('\n')).toEqual([
      'TypeError: No card',
      '    at charge (/app/bank.js:3:9)',
      '    at Wrapped by: Error: Could not pay (cause:1:0)',
      '    at /app/cart.js:7:1',
    ]);
  });

  test("does not call an aggregate's second member a wrapper of its first", () => {
    const error = withFrames(new AggregateError(['a', 'b'], 'Both failed'));

    expect(chainCauses(error).split('\n')).toEqual([
      'string: a',
      '    at Alongside: string: b (cause:1:0)',
      '    at Wrapped by: AggregateError: Both failed (cause:1:0)',
    ]);
  });

  test.each([
    [
      'Hermes',
      '    at pay (address at index.android.bundle:1:205)',
      'pay (index.android.bundle:1:205)',
    ],
    ['Firefox', 'pay@https://shop.test/a.js:1:48213', 'pay (https://shop.test/a.js:1:48213)'],
    ['JavaScriptCore', 'forEach@[native code]', 'forEach (native)'],
  ])("writes a frame of %s in V8's grammar", (_engine, line, expected) => {
    expect(chainCauses(withFrames(new Error('x'), line))).toBe(`Error: x\n    at ${expected}`);
  });

  test('marks the links and the frames that were left out', () => {
    let error = withFrames(new Error('Root'), ...Array<string>(53).fill('    at f (a.js:1:1)'));
    for (let layer = 0; layer < 9; layer++) error = withFrames(new Error('x', { cause: error }));
    const stack = chainCauses(error, { maxLinks: 2 });

    expect(stack).toMatch(/^Error: Root \[8 links omitted above\]\n/);
    expect(stack).toContain('    at 3 more frames (cause:1:0)');
  });

  test('holds nothing that a symbolicator could take for a position on line 0', () => {
    const stack = chainCauses(new Error('Shut at 00:00:00', { cause: 'No 0.0.0.0:80 at 10:30' }));

    expect(stack).not.toMatch(/\b0+:\d/);
    expect(stack).toContain(' at 10:30\n');
    expect(stack.replaceAll('\u2060', '')).toMatch(/No 0\.0\.0\.0:80[^]*Shut at 00:00:00/);
  });

  test.each(['failed (eval of a, b)', 'failed, (eval'])('hides the "(eval " of %j', (message) => {
    expect(chainCauses(new Error(message, { cause: 0 }))).not.toContain('(eval ');
  });

  test('keeps any message of a wrapper within one frame', () => {
    const piece = fc.constantFrom(
      'a',
      ' (',
      ')',
      '\r',
      '\u2028',
      '\x1b[2J',
      '\n    at f (x.js:1:2)',
    );
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        const root = withFrames(new Error('Root'), '    at f (a.js:1:2)');
        const wrapper = new Error(`m${pieces.join('')}`, { cause: root });
        const stack = chainCauses(withFrames(wrapper, '    at g (b.js:3:4)'));

        expect(stack).not.toMatch(/[\r\u2028\x1b]/);
        expect(stack.split('\n').map((line) => parseFrame(line).file)).toEqual([
          undefined,
          'a.js',
          'cause',
          'b.js',
        ]);
      }),
    );
  });
});

test('causesFirst lists every link once, after its causes, and starts at the root cause', () => {
  const { tree } = fc.letrec<{ tree: Error }>((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.string().map((text) => new Error(text)),
      tie('tree').map((cause) => new Error('Wrapper', { cause })),
      fc.array(tie('tree'), { maxLength: 3 }).map((errors) => new AggregateError(errors)),
    ),
  }));
  fc.assert(
    fc.property(tree, (error) => {
      const chain = readChain(error);
      const ordered = causesFirst(chain);
      const ids = ordered.map(({ id }) => id);

      expect(ordered[0]).toBe(rootOf(chain));
      expect([...ids].sort((a, b) => a - b)).toEqual(chain.map(({ id }) => id));
      for (const { id, parentId = 0 } of chain.slice(1)) {
        expect(ids.indexOf(id)).toBeLessThan(ids.indexOf(parentId));
      }
    }),
  );
});
