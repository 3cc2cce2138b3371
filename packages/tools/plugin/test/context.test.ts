import {
  deserializeError,
  findCause,
  formatError,
  readChain,
  rootCause,
  serializeError,
} from '@causeline/core';
import { expect, test } from 'vitest';
import { failureOf, load, placesIn } from './rig.js';

const fail = (message) => {
  throw new Error(message);
};
const outline = (error) =>
  readChain(error).map(({ source = 'thrown', message }) => `${source} ${message}`);
const handling = (rest) => failureOf(`try { fail('first'); } ${rest}`, { fail });

test.each([
  ['a throw', "catch (e) { throw new Error('second'); }"],
  ['a throw where the error has no name', "catch { throw new Error('second'); }"],
  ['a throw where the error is taken apart', "catch ({ message }) { throw new Error('second'); }"],
  ['a throw of the reassigned parameter', "catch (e) { e = new Error('second'); throw e; }"],
  ['a call that throws', "catch (e) { fail('second'); }"],
  [
    'a throw that is caught and thrown again',
    "catch { try { fail('second'); } catch (e) { throw e; } }",
  ],
  ['a thrown text', "catch { throw 'second'; }"],
  ['a frozen error', "catch { throw Object.freeze(new Error('second')); }"],
])('%s gets the caught error as its context', async (_name, rest) => {
  expect(outline(await handling(rest))).toEqual(['thrown second', 'context first']);
});

test.each([
  ['a rethrow', 'catch (e) { throw e; }', ['thrown first']],
  [
    'a cause',
    "catch (e) { throw new Error('b', { cause: 'given' }); }",
    ['thrown b', 'cause given'],
  ],
  ['an undefined cause', "catch (e) { throw new Error('b', { cause: undefined }); }", ['thrown b']],
  [
    'a field that holds it',
    "catch (e) { throw Object.assign(new Error('b'), { inner: e }); }",
    ['thrown b', 'inner first'],
  ],
  ['a throw after the block', "catch (e) { String(e); } fail('b');", ['thrown b']],
  ['a function that is only made there', "catch { var f = () => fail('b'); } f();", ['thrown b']],
])('%s adds no context', async (_name, rest, expected) => {
  const error = await handling(rest);

  expect(outline(error)).toEqual(expected);
  expect(readChain(error)[0].data).toBeUndefined();
});

test('a cause that is taken out of the caught error stays the root cause', async () => {
  const body =
    "try { throw new Error('outer', { cause: new Error('inner') }); } catch (e) { throw e.cause; }";

  expect(outline(await failureOf(body))).toEqual(['thrown inner']);
});

test('a failed rollback keeps the failure that led to it, each with its own way', async () => {
  const [thrown, context] = readChain(
    await failureOf(`async function save() {
      try { await io(); } catch (e) {
        await io(); throw e; } }
      return save();`),
  );

  expect([placesIn(thrown), context.source, placesIn(context)]).toEqual([
    ['save:3'],
    'context',
    ['save:2'],
  ]);
});

test('catch blocks inside each other make a line, as in Python', async () => {
  const error = await handling("catch { try { fail('second'); } catch { fail('third'); } }");

  expect(readChain(error).map(({ parentId, message }) => [parentId, message])).toEqual([
    [undefined, 'third'],
    [0, 'second'],
    [1, 'first'],
  ]);
});

test('an error that leaves the catch blocks of two functions keeps what both were handling', async () => {
  const error = await handling(`catch { undo(); }
    function undo() { try { fail('second'); } catch { fail('third'); } }`);

  expect(outline(error)).toEqual(['thrown third', 'context second', 'context first']);
});

test('two texts that are each thrown while handling the other are listed once', async () => {
  const body = "try { try { throw 'a'; } catch { throw 'b'; } } catch { throw 'a'; }";

  expect(outline(await failureOf(body))).toEqual(['thrown a', 'context b']);
});

test('a constant error has the context of its latest throw', () => {
  const constant = new Error('Not found');
  const find = load('return (id) => { try { fail(id); } catch { throw constant; } }', {
    fail,
    constant,
  });
  for (const id of ['a', 'b', 'c']) expect(() => find(id)).toThrow(constant);

  expect(outline(constant)).toEqual(['thrown Not found', 'context c']);
});

test.each([
  ['outside any catch', 'throw constant;', []],
  ['by a function that it calls', '(() => { throw constant; })();', []],
  ['in another catch', "try { fail('b'); } catch { throw constant; }", ['context b']],
])(
  "a constant that is later thrown %s has nothing of the earlier caller's",
  async (_, later, contexts) => {
    const constant = new Error('Denied');
    const login = load(
      `return async (isLater) => { await 0; if (isLater) { ${later} } try { fail('a'); } catch { throw constant; } }`,
      { fail, constant },
    );
    await login(false).catch(() => new Promise((resolve) => setTimeout(resolve)));
    await expect(login(true)).rejects.toBe(constant);

    expect(outline(constant)).toEqual(['thrown Denied', ...contexts]);
  },
);

test.each([
  'catch (error) { await io().catch(() => {}); throw error; }',
  'catch (error) { last = error; } await io().catch(() => {}); throw last;',
  'finally { await io().catch(() => {}); }',
])('an error keeps its context through `%s`', async (rest) => {
  const error = await failureOf(
    `async function pay() { try { fail('first'); } catch { throw new Error('second'); } }
    async function retry() { let last; try { await pay(); } ${rest} }
    return (async () => { await retry(); })();`,
    { fail },
  );

  expect(outline(error)).toEqual(['thrown second', 'context first']);
});

test("an error's own field named context is still sent", async () => {
  const error = await handling(
    "catch { throw Object.assign(new Error('b'), { context: { id: 7 } }); }",
  );

  expect(readChain(error).map(({ data }) => data)).toEqual([{ context: { id: 7 } }, undefined]);
});

test('formatError and serializeError show it', async () => {
  const error = await handling("catch { throw new Error('second'); }");

  expect(formatError(error)).toContain('\nWhile handling: Error: first\n');
  expect(outline(deserializeError(serializeError(error)))).toEqual([
    'thrown second',
    'context first',
  ]);
});

test('what the app decides by does not see it', async () => {
  const error = await handling("catch { throw new TypeError('second'); }");

  expect(rootCause(error)).toBe(error);
  expect(findCause(error, (cause) => cause !== error)).toBeUndefined();
  expect(Reflect.ownKeys(error).toSorted()).toEqual(['message', 'stack']);
});
