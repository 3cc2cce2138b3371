import { TraceableError, capture, readChain } from '@causeline/core';
import { start } from '@causeline/core/for-hosts';
import { expect, onTestFinished, test } from 'vitest';
import { type Fail, fail } from '../src/index.js';

const tree = (value: unknown) =>
  readChain(value).map(({ source = 'top', message }) => `${source}: ${message}`);
const deep = () => new Error('inner', { cause: new Error('root') });

test.each<[string, unknown, unknown]>([
  ["an error's field", Object.assign(new Error(), { code: 'own' }), 'own'],
  ["a record's field", { code: 'own' }, 'own'],
  ["a Traceable's data", new TraceableError('', { data: { code: 'own' } }), 'own'],
  ["a DOMException's code", new DOMException('', 'AbortError'), 20],
])('attached data does not overwrite %s', (_, error, code) => {
  const [link] = readChain(fail(error).attach({ code: 'mine', id: 7 }));
  expect(link.data).toEqual({ code, id: 7, attached: { code: 'mine' } });
});

test('data with a message and a stack is no link', () => {
  const links = readChain(fail('TOP').attach({ message: 'hi', stack: 'prod' }));
  expect(links.map(({ data }) => data)).toEqual([{ message: 'hi', stack_: 'prod' }]);
});

test.each<[string, object, string[]]>([
  ['an error', { error: deep() }, ['error: inner']],
  ['a bare error', deep(), ['value: inner']],
  ['a failure', { last: fail(deep()) }, ['last: inner']],
  ['a second cause', { cause: deep() }, ['cause_: inner']],
  ['an array of errors', { tries: [deep()] }, ['tries: Error: inner', 'errors[0]: inner']],
])('%s that is attached becomes a branch, with its frames and causes', (_, data, branch) => {
  const failure = fail('LOW').push('TOP').attach(data);
  expect(tree(failure)).toEqual(['top: TOP', 'cause: LOW', ...branch, 'cause: root']);
  expect(readChain(failure).at(-1)?.frames[0]?.function).toBe('deep');
});

test('an array of errors is an aggregate', () => {
  const failure = fail([deep(), fail('b'), 'c']);
  expect(tree(failure).slice(1)).toEqual([
    'errors[0]: inner',
    'cause: root',
    'errors[1]: b',
    'errors[2]: c',
  ]);
  expect(readChain(failure)[1]?.frames[0]?.function).toBe('deep');
});

test('nested fallbacks keep every cause', () => {
  const failure = fail('a').flatMapError(() => fail('b').flatMapError(() => fail(deep())));
  expect(tree(failure).join()).toBe('top: inner,cause: a,ownCause: root,ownCause_: b');
});

test('attaching to a failure that has been reported does not make it a new one', () => {
  const { close } = start(
    { adapters: [{ name: 'none', send: () => 'delivered' }], rateLimit: false },
    { install: () => () => {} },
  );
  onTestFinished(async () => void (await close()));

  const failure = fail('A');
  const id = capture(failure);
  expect(capture(failure.attach({ a: 1 }).attach({ b: 2 }))).toBe(id);
  expect(capture(failure.push('B'))).not.toBe(id);

  const constant = fail('NOT_FOUND');
  expect(capture(constant.attach({ id: 1 }))).not.toBe(capture(constant.attach({ id: 2 })));
});

test.each<[string, unknown[], object]>([
  ['one key', [{ id: 'a', n: 1 }, { id: 'b' }], { id: ['a', 'b'], n: 1 }],
  ['two strings', ['a', 'b'], { value: ['a', 'b'] }],
  ['one value twice', [{ id: 'a' }, { id: 'a' }], { id: 'a' }],
  ['a secret', [{ password: 'first-one' }, { password: 'second-one' }], { password: '[redacted]' }],
])('attaching again loses nothing: %s', (_, attached, data) => {
  const failure = attached.reduce<Fail<string>>((result, one) => result.attach(one), fail('TOP'));
  expect(readChain(failure, { redact: true })[0].data).toEqual(data);
});

test('two errors that are attached under one key are both links', () => {
  const failure = fail('TOP')
    .attach({ last: new Error('a') })
    .attach({ last: new Error('b') });
  expect(tree(failure).slice(2)).toEqual(['errors[0]: a', 'errors[1]: b']);
});

test("attached data travels in a Traceable's data, also under a key that is taken", () => {
  const failure = fail({ code: 'own' }).attach({ code: 'mine', id: 7 });
  expect(failure.getOrThrow.bind(failure)).toThrow(
    expect.objectContaining({ causeError: undefined, data: { id: 7, attached: { code: 'mine' } } }),
  );
});
