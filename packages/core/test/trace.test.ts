import { EventEmitter, once } from 'node:events';
import { readFile } from 'node:fs';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { TraceableError, TraceableException, readChain, trace } from '../src/index.js';

const afterTimer = (reason) => new Promise((_, reject) => setTimeout(() => reject(reason), 1));
const namesIn = (error) => readChain(error)[0].frames.map((frame) => frame.function);

const gaps = {
  'a timer': () => afterTimer(new Error('late')),
  'a rejection with a string': () => afterTimer('late'),
  'a callback': () => promisify(readFile)('/no/such/file'),
  'an emitter': () => {
    const emitter = new EventEmitter();
    setImmediate(() => emitter.emit('error', new Error('late')));
    return once(emitter, 'ready');
  },
  'a stream': () =>
    pipeline(
      Readable.from(['a']),
      new Writable({ write: (_chunk, _encoding, done) => setTimeout(done, 1, new Error('late')) }),
    ),
  '.then': () =>
    Promise.resolve()
      .then(() => afterTimer(new Error('late')))
      .then(String),
};

describe.each(Object.entries(gaps))('across %s', (_, work) => {
  test('the stack names everyone who awaits', async () => {
    async function loadCart() {
      await trace(work());
    }
    async function checkout() {
      await loadCart().then(String);
    }
    const error = await checkout().catch((error) => error);
    expect(namesIn(error)).toEqual(expect.arrayContaining(['loadCart', 'checkout']));
    expect(error.stack).not.toMatch('src/traceable');
  });

  test('eager names a caller that does not await', async () => {
    const error = await new Promise((resolve) => {
      (function fireAndForget() {
        trace(work, { eager: true, message: 'costs $& more' }).catch(resolve);
      })();
    });
    expect(namesIn(error)[0]).toBe('fireAndForget');
    expect(error.stack).toMatch(/^TraceableError: costs \$& more\n/);
  });
});

test('a success passes through, at once if it came at once', async () => {
  const value = {};
  expect(trace(() => value)).toBe(value);
  expect(await trace(Promise.resolve(value))).toBe(value);
  expect(await trace(async () => value)).toBe(value);
});

test('a synchronous throw is wrapped at once', () => {
  function parseConfig() {
    trace(() => JSON.parse('{'), 'reading the config');
  }
  expect(parseConfig).toThrow(
    expect.objectContaining({
      message: 'reading the config',
      cause: expect.any(SyntaxError),
      stack: expect.stringMatching(/config\n +at parseConfig/),
    }),
  );
});

test('the wrapper takes a message, a name and data', async () => {
  const error = await trace(afterTimer(0), {
    message: 'paying',
    name: 'PayError',
    data: { order: 7 },
  }).catch((e) => e);
  expect(error).toBeInstanceOf(TraceableError);
  expect(readChain(error)).toMatchObject([
    { type: 'PayError', message: 'paying', data: { order: 7 } },
    { message: '0' },
  ]);
});

test("without a message it repeats the failure's, and an expected failure stays one", async () => {
  const error = await trace(afterTimer(new TraceableException('sold out'))).catch((e) => e);
  expect(error).toBeInstanceOf(TraceableException);
  expect(error.message).toBe('sold out');
});
