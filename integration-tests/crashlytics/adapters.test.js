import { init, readChain, withScope } from 'causeline';
import { crashlytics, crashlyticsCapacitor, crashlyticsNative } from 'causeline/crashlytics';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { closing } from '../support/app.js';
import { readEvent } from './native-event.js';
import { createNativeSdk, loadCapacitorPlugin } from './native-sdks.js';
import { rigs } from './rigs.js';

const factories = { crashlytics, crashlyticsCapacitor, crashlyticsNative };

function start(adapter, options) {
  const warnings = [];
  const onInternalError = ({ message }) => warnings.push(message);
  const settings = { flushTimeout: 60_000, outbox: false, onInternalError, ...options };
  return { ...closing(init({ adapters: [adapter], ...settings })), warnings };
}

async function setUp(name, options) {
  const rig = closing(await rigs[name]());
  return { ...rig, ...start(rig.adapter, options) };
}

const withStack = (error, ...lines) => Object.assign(error, { stack: lines.join('\n') });
const placesOf = ({ frames }) =>
  frames.filter(({ line }) => line).map(({ file, line, column }) => `${file}:${line}:${column}`);

describe.each(Object.keys(rigs))('%s', (name) => {
  test("delivers each link's type, message, frames and fields, and what the report says", async () => {
    const { capture, flush, received, warnings } = await setUp(name, { tags: { region: 'eu' } });
    const refused = Object.assign(new TypeError('connect (tcp) refused'), { code: 'ECONNREFUSED' });
    const slow = new RangeError('Too slow', { cause: new Error('Clock, stopped') });
    const all = Object.assign(new AggregateError([refused, slow], 'No bank'), { tries: 2 });
    const error = Object.assign(new Error('Could not pay', { cause: all }), { status: 502 });
    const options = { level: 'fatal', handled: false, tags: { plan: 'pro' }, data: { cart: [7] } };
    const id = capture(error, options);
    await flush();

    const tags = { region: 'eu', plan: 'pro' };
    expect(received()).toMatchObject([{ ...options, id, tags, occurrences: 1 }]);
    const essentials = ({ type, message, data = {}, frames }) => ({
      type,
      message,
      data,
      places: placesOf({ frames }),
    });
    expect(received()[0].links.map(essentials)).toEqual(readChain(error).map(essentials));
    expect(received()[0].rootCause.data).toEqual({ code: 'ECONNREFUSED' });
    expect(warnings).toEqual([]);
  });

  test('keeps the positions of Hermes, JavaScriptCore and minified frames in one chain', async () => {
    const { capture, flush, received } = await setUp(name);
    const hermes = withStack(
      new Error('Inner'),
      'Error: Inner',
      '    at pay (address at index.android.bundle:1:205)',
      '    at forEach (native)',
    );
    const safari = withStack(
      new Error('Outer', { cause: hermes }),
      'e@https://shop.test/app.min.js:1:48213',
      '@https://shop.test/app.min.js:2:9',
    );
    capture(safari);
    await flush();

    const [{ links }] = received();
    expect(links.map(placesOf)).toEqual([
      ['https://shop.test/app.min.js:1:48213', 'https://shop.test/app.min.js:2:9'],
      ['index.android.bundle:1:205'],
    ]);
    expect(links[1].frames.map((frame) => frame.function)).toEqual(['pay', 'forEach']);
  });

  test('sends a value without frames, with its call site beside it', async () => {
    const { capture, flush, received, wire } = await setUp(name);
    capture('Only text');
    await flush();

    expect(received()).toMatchObject([{ rootCause: { message: 'Only text', frames: [] } }]);
    expect(wire()).toMatch(/callSite.*adapters\.test\.js/);
  });

  test('counts the repeats that it does not send', async () => {
    const { capture, flush, received } = await setUp(name);
    for (let count = 0; count < 100; count++) capture(new Error('Again'));
    await flush();

    const counts = received().map(({ occurrences }) => occurrences);
    expect(counts.length).toBeLessThan(20);
    expect(counts.reduce((sum, count) => sum + count)).toBe(100);
  });

  test('names the unlike failures that a flood has folded', async () => {
    const { capture, flush, wire } = await setUp(name);
    const wordFor = (number) => `${number}`.replace(/\d/g, (digit) => 'abcdefghij'[digit]);
    for (let count = 0; count < 100; count++) capture(new Error(`No plan '${wordFor(count)}'`));
    await flush();

    expect(wire()).toMatch(/folded.{1,40}1 × Error: No plan '[a-j]+'/);
  });

  test('tops the stack with one frame for every order, and with another for a fingerprint', async () => {
    const { capture, flush, received, native } = await setUp(name);
    const pay = (order) => new Error(`Order ${order} failed`, { cause: `No answer to ${order}` });
    capture(pay(1041));
    capture(pay(1042));
    capture(pay(1043), { fingerprint: ['bank', 'slow'] });
    await flush();

    const tops = native
      ? native.events.map(({ frames }) => frames[0].fn)
      : received().map(({ stack }) => /at (.*) \(/.exec(stack.split('\n')[1])[1]);
    expect(tops).toEqual(['string in pay', 'string in pay', 'Fingerprint: bank, slow']);
    expect(received()).toMatchObject(Array(3).fill({ rootCause: { frames: [] } }));
  });

  test('lets no message forge, hide or move a frame', async () => {
    const { capture, flush, received } = await setUp(name, { rateLimit: false, redact: false });
    const piece = fc.constantFrom(
      ...['x', ' ', ' (', ')', ',', '@', '\n', ':1:2', '(eval ', '\n    at f (a.js:1:2)'],
    );
    const message = fc.array(piece, { minLength: 1 }).map((pieces) => `a${pieces.join('')}z`);
    const errorAt = (text, place, cause) =>
      withStack(new Error(text, cause && { cause }), `Error: ${text}`, `    at f (${place})`);

    await fc.assert(
      fc.asyncProperty(message, message, async (inner, outer) => {
        capture(errorAt(outer, 'outer.js:3:4', errorAt(inner, 'inner.js:5:6')));
        await flush();
        expect(
          received()
            .at(-1)
            .links.map((link) => [link.message, ...placesOf(link)]),
        ).toEqual([
          [outer, 'outer.js:3:4'],
          [inner, 'inner.js:5:6'],
        ]);
      }),
      { numRuns: 40 },
    );
  });

  test('without its SDK, warns once and prints', async () => {
    const print = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { capture, flush, warnings } = start(factories[name](undefined));
    capture(new Error('One', { cause: new Error('Root') }));
    capture(new Error('Two'));

    expect(await flush()).toBe(true);
    expect(warnings).toEqual([expect.stringMatching(/is missing\. Install /)]);
    expect(print.mock.calls).toEqual([
      [expect.stringContaining('Caused by: Error: Root')],
      [expect.stringContaining('Error: Two')],
    ]);
  });

  test('refuses what is not its SDK', () => {
    expect(() => factories[name]({ app: {} })).toThrow(`Causeline ${name}: pass the`);
  });
});

describe.each(['crashlyticsNative', 'crashlyticsCapacitor'])('the keys of %s', (name) => {
  test('never carry over from one report to the next, even in a burst', async () => {
    const { capture, flush, native } = await setUp(name);
    const first = capture(Object.assign(new Error('One'), { code: 1 }), { tags: { plan: 'pro' } });
    const second = capture(new TypeError('Two'), { level: 'warning' });
    await flush();

    const keys = (id, level, tags, rootCause) => ({
      'causeline.id': id,
      'causeline.level': level,
      'causeline.handled': 'true',
      'causeline.mechanism': 'capture',
      'causeline.occurrences': '1',
      'causeline.scope': '',
      'causeline.path': '',
      'causeline.user': '',
      'causeline.tags': tags,
      'causeline.rootCause': rootCause,
    });
    expect(native.events.map((event) => [event.message, event.keys])).toEqual([
      ['Error: One', keys(first, 'error', '{"plan":"pro"}', '{"code":1}')],
      ['TypeError: Two', keys(second, 'warning', '{}', '{}')],
    ]);
  });

  test("may be the session's last, as on iOS, and each event still finds its own log", async () => {
    const { capture, flush, native } = await setUp(name);
    const ids = [1, 2].map((cart) => capture(new Error('Lost'), { data: { cart } }));
    await flush();

    const { keys, log } = native.events.at(-1);
    expect(native.events.map((event) => readEvent({ ...event, keys, log }))).toMatchObject([
      { id: ids[0], data: { cart: 1 } },
      { id: ids[1], data: { cart: 2 } },
    ]);
  });

  test('and its log stay within the limits under a huge report', async () => {
    const { capture, flush, native, received } = await setUp(name);
    let error = Object.assign(new Error('Root'), { code: 'E_ROOT', query: '漢'.repeat(5000) });
    for (let layer = 0; layer < 60; layer++) {
      error = Object.assign(new Error('x'.repeat(9000), { cause: error }), { y: 'y'.repeat(5000) });
    }
    const tags = Object.fromEntries(Array.from({ length: 64 }, (_, n) => [n, 't'.repeat(100)]));
    capture(error, { tags });
    await flush();

    const [{ keys, log }] = native.events;
    expect(Math.max(...Object.values(keys).map((v) => Buffer.byteLength(v)))).toBeLessThan(1024);
    expect(Buffer.byteLength(log.join('\n'))).toBeLessThan(64_000);
    expect(JSON.parse(keys['causeline.rootCause']).code).toBe('E_ROOT');
    expect(received()).toMatchObject([{ tags, rootCause: { data: { code: 'E_ROOT' } } }]);
  });
});

describe('crashlyticsCapacitor', () => {
  async function setUpOn(platform) {
    const native = createNativeSdk();
    const { plugin, Capacitor } = await loadCapacitorPlugin(native, platform);
    globalThis.Capacitor = Capacitor;
    closing({ close: () => delete globalThis.Capacitor });
    return { native, ...start(crashlyticsCapacitor(plugin)) };
  }

  test("on Android, puts the keys on the event and leaves the session's alone", async () => {
    const { capture, flush, native } = await setUpOn('android');
    const id = capture(new Error('Lost'));
    await flush();

    expect(native.events).toMatchObject([{ keys: { 'causeline.id': id } }]);
    expect(native.keys).toEqual({});
  });

  test('on the web, warns once and prints', async () => {
    const print = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { capture, flush, warnings } = await setUpOn('web');
    capture(new Error('One'));
    capture(new Error('Two'));

    expect(await flush()).toBe(true);
    expect(warnings).toEqual([expect.stringContaining('On the web use crashlytics()')]);
    expect(print).toHaveBeenCalledTimes(2);
  });
});

describe('a scope', () => {
  const JOB = { name: 'sync cart', user: { id: 'u7' } };

  test.each(['crashlyticsNative', 'crashlyticsCapacitor'])(
    'gives %s its user id and keys, which the next report does not inherit',
    async (name) => {
      const { capture, flush, native } = await setUp(name);
      withScope(JOB, () => capture(new Error('inside')));
      capture(new Error('outside'));
      await flush();
      expect(
        native.events.map(({ userId, keys }) => [
          userId,
          keys['causeline.user'],
          keys['causeline.scope'],
        ]),
      ).toEqual([
        ['u7', 'u7', 'sync cart'],
        ['', '', ''],
      ]);
    },
  );

  test("leaves the user id that the app has given React Native's SDK", async () => {
    const { capture, flush, native, sdk } = await setUp('crashlyticsNative');
    await sdk.setUserId(sdk.getCrashlytics(), 'own');
    withScope(JOB, () => capture(new Error('inside')));
    await flush();
    expect(native.events).toMatchObject([{ userId: 'own', keys: { 'causeline.user': 'u7' } }]);
  });
});
