import { init } from 'causeline';
import { crashlytics } from 'causeline/crashlytics';
import { mockCrashlytics } from 'causeline/testing';
import { deleteApp, initializeApp } from 'firebase/app';
import * as sdk from 'firebase/crashlytics';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { closing, createApp } from '../support/app.js';

async function setUp(mockOptions) {
  const mock = closing(await mockCrashlytics(mockOptions));
  const app = initializeApp(mock.firebaseOptions, crypto.randomUUID());
  onTestFinished(() => deleteApp(app));
  return { mock, app, options: { app, endpointUrl: mock.url } };
}

function start(adapter, options) {
  const warnings = [];
  const onInternalError = ({ message }) => warnings.push(message);
  const causeline = init({
    adapters: [adapter],
    flushTimeout: 60_000,
    onInternalError,
    ...options,
  });
  return { ...closing(causeline), warnings };
}

describe('crashlytics() with the Node build', () => {
  test('leaves no report of a burst behind when flushes overlap', async () => {
    const { mock, options } = await setUp();
    const { capture, flush } = start(crashlytics(sdk, options), { rateLimit: false });
    const ids = Array.from({ length: 40 }, (_, index) => capture(new Error(`No ${index}`)));

    expect(await flush()).toBe(true);
    expect(mock.reports.map(({ id }) => id)).toEqual(ids);
  });

  test("passes the SDK's options on, and names the issue after the root cause", async () => {
    const { mock, options } = await setUp();
    const adapter = crashlytics(sdk, { ...options, appVersion: '2.1', customAttributes: { a: 1 } });
    const { capture, flush } = start(adapter);
    capture(new Error('Could not pay', { cause: new RangeError('No funds') }));
    await flush();

    expect(mock.reports[0].attributes).toMatchObject({
      a: 1,
      'app.build_id': '2.1',
      'exception.type': 'RangeError',
      'exception.message': 'No funds',
    });
    expect(mock.reports[0].stack).toMatch(
      /^RangeError: No funds\n[^]*\n {4}at Wrapped by: Error: Could not pay \(cause:1:0\)\n/,
    );
  });

  test('uses an instance that the app has set up, and writes nothing on the error', async () => {
    const { mock, app } = await setUp();
    const instance = sdk.getCrashlytics(app, { endpointUrl: mock.url });
    const { capture, flush } = start(crashlytics(sdk, { instance }));
    const error = new Error('Lost');
    const id = capture(error);
    await flush();

    expect(mock.reports).toMatchObject([{ id }]);
    expect(Reflect.ownKeys(error)).toEqual(['stack', 'message']);
  });

  test("keeps a huge report within Cloud Logging's limits", async () => {
    const { mock, options } = await setUp();
    const { capture, flush } = start(crashlytics(sdk, options));
    let error = Object.assign(new TypeError(`Root ${'\x7f'.repeat(9000)}`), { code: 'E_ROOT' });
    for (let layer = 0; layer < 60; layer++) {
      error = new Error('\x7f漢'.repeat(9000), { cause: error });
    }
    const tags = Object.fromEntries(Array.from({ length: 64 }, (_, n) => [`t${n}`, `${n}`]));
    capture(error, { tags });
    await flush();

    const [report] = mock.reports;
    const sizes = Object.values(report.attributes).map((value) => Buffer.byteLength(`${value}`));
    expect(sizes.length).toBeLessThanOrEqual(64);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(64 * 1024);
    expect(Buffer.byteLength(mock.bodies[0])).toBeLessThanOrEqual(256 * 1024);
    expect(report.rootCause).toMatchObject({ type: 'TypeError', data: { code: 'E_ROOT' } });
    expect(report.links[0].frames[0].file).toContain('web.test.js');
    expect(report.tags).toEqual(tags);
  });

  test('delivers a crash before the process ends', async () => {
    const { mock } = await setUp({ loopback: true });
    const { code } = await createApp({
      'app.mjs': `
        import { init } from 'causeline';
        import { crashlytics } from 'causeline/crashlytics';
        import { initializeApp } from 'firebase/app';
        import * as sdk from 'firebase/crashlytics';
        const app = initializeApp(${JSON.stringify(mock.firebaseOptions)});
        init({ adapters: [crashlytics(sdk, { app, endpointUrl: '${mock.url}' })], flushTimeout: 60_000 });
        throw new Error('Could not start', { cause: new TypeError('No port') });`,
    }).run('app.mjs');

    expect(code).toBe(1);
    expect(mock.reports).toMatchObject([
      { level: 'fatal', handled: false, rootCause: { message: 'No port' } },
    ]);
  });

  test('says what to pass when the app has already called getCrashlytics', async () => {
    const { mock, app, options } = await setUp();
    sdk.getCrashlytics(app, { endpointUrl: mock.url });
    const print = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { capture, flush, warnings } = start(crashlytics(sdk, options));
    capture(new Error('Lost'));
    await flush();

    expect(warnings).toEqual([expect.stringContaining('crashlytics(sdk, { instance })')]);
    expect(print).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('Error: Lost'));
  });

  test.each([
    [{ endpoint: 'x' }, 'there is no option "endpoint"'],
    [{ app: {} }, '"app" must be what initializeApp returns'],
    [{ instance: {}, region: 'x' }, 'there is no option "region"'],
    ['app', 'the options must be an object'],
  ])('refuses the options %j', (options, problem) => {
    expect(() => crashlytics(sdk, options)).toThrow(problem);
  });
});

describe('mockCrashlytics()', () => {
  test('decodes what the plain SDK sends, and leaves its logs out', async () => {
    const { mock, app } = await setUp();
    const instance = sdk.getCrashlytics(app, { endpointUrl: mock.url });
    sdk.log(instance, 'Opened the cart');
    sdk.recordError(instance, new Error('Could not pay', { cause: new Error('No funds') }));
    sdk.recordError(instance, 'Only text');
    await sdk.flush(instance);

    expect(mock.reports).toMatchObject([
      { id: undefined, links: [{ type: 'Error', message: 'Could not pay' }], occurrences: 1 },
      { rootCause: { message: 'Only text', frames: [] } },
    ]);
    expect(mock.reports[0].rootCause.frames[0].file).toContain('web.test.js');
  });

  test('acts out a 503, after which the SDK does not try again', async () => {
    const { mock, options } = await setUp();
    vi.spyOn(console, 'error').mockImplementation(() => {});
    mock.actOut({ status: 503 });
    const { capture, flush } = start(crashlytics(sdk, options));
    const id = capture(new Error('Lost'));

    expect(await flush()).toBe(true);
    expect(mock).toMatchObject({ reports: [], rejected: [{ id }] });
  });
});
