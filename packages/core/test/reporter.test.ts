import { describe, expect, test, vi } from 'vitest';
import { checkOptions } from '../src/base/check-options.js';
import { capture, consoleAdapter, flush } from '../src/index.js';
import { coreRules } from '../src/reporter/options.js';
import { line, rootLink, total, withFrames } from './errors.js';
import { CRASH, after, messages, recorder, startReporter } from './rig.js';

describe('capture', () => {
  test('gives each adapter one report of plain data, under the id that it returns', () => {
    const adapters = [recorder(), recorder()];
    startReporter({ adapters, tags: { region: 'eu', shard: 1 } });
    const error = withFrames(new Error('x'), 'f (/a.js:1:2)');
    const id = capture(error, {
      level: 'warning',
      tags: { shard: 2, token: 'abc' },
      data: { cart: 7, url: '/a?token=abc' },
    });

    expect(adapters[0].attempts).toEqual([
      {
        id: expect.stringMatching(/^[\da-f]{32}$/),
        timestamp: Date.now(),
        level: 'warning',
        handled: true,
        mechanism: 'capture',
        links: [
          {
            id: 0,
            type: 'Error',
            message: 'x',
            frames: [expect.objectContaining({ function: 'f' })],
          },
        ],
        occurrences: 1,
        group: expect.any(String),
        tags: { region: 'eu', shard: '2', token: '[redacted]' },
        data: { cart: 7, url: '/a?token=[redacted]' },
      },
    ]);
    expect(adapters[1].attempts).toEqual([{ ...adapters[0].attempts[0], id }]);
  });

  test('one error gives one report, and is not written to', () => {
    const { reports } = startReporter();
    const error = new Error('x');
    expect(capture(error)).toBe(capture(error, { handled: false }));
    expect([reports.length, Reflect.ownKeys(error)]).toEqual([1, ['stack', 'message']]);
  });

  test('an error that was captured is reported again, once, when it kills the process', () => {
    const { reports } = startReporter();
    const error = new Error('x');
    const first = capture(error);
    capture(error, CRASH);
    capture(error, CRASH);
    expect(reports).toMatchObject([{ level: 'error' }, { level: 'fatal', earlierIds: [first] }]);
  });

  test("a wrapper is sent too, with the first report's id", () => {
    const { reports } = startReporter();
    const cause = new Error('x');
    const first = capture(cause);
    capture(new Error('wrapper', { cause }));
    expect(reports.map(({ earlierIds }) => earlierIds)).toEqual([undefined, [first]]);
  });

  test('errors without frames get none, and their call sites make two groups', () => {
    const { reports } = startReporter();
    const failedFetch = () => withFrames(new TypeError('Failed to fetch'));
    (function loadCart() {
      capture(failedFetch());
    })();
    (function loadUser() {
      capture(failedFetch());
    })();
    expect(reports.map(({ links, callSite }) => [links[0].frames, callSite[0].function])).toEqual([
      [[], 'loadCart'],
      [[], 'loadUser'],
    ]);
    expect(reports[0].group).not.toBe(reports[1].group);
  });

  test('a frameless message that looks like a frame still gets its call site', () => {
    const { reports } = startReporter();
    capture(withFrames(new Error('no mailbox for ada@shop.test')));
    expect(reports[0].callSite[0].file).toMatch('reporter.test.ts');
  });

  test('a buffer is only named, wherever it is', () => {
    const { reports } = startReporter();
    // Listing the keys of one this large would throw, or exhaust the heap.
    const buffer = Buffer.allocUnsafe(2 ** 30);
    capture(Object.assign(new Error('x', { cause: buffer }), { sql: 'x', params: buffer }), {
      data: buffer,
      tags: buffer,
    });
    expect(reports).toMatchObject([
      { links: [{}, { type: 'Buffer' }], data: { value: '[Buffer]' } },
    ]);
  });

  test("a primitive that the app's own listener captures again is one failure, and the next is another", () => {
    const { reports, reporter } = startReporter();
    const id = reporter.report('timeout', { handled: false }, { uncaught: true });
    expect([capture('timeout') === id, capture('timeout') === id, reports.length]).toEqual([
      true,
      false,
      2,
    ]);
  });

  test('wrong options lose nothing', () => {
    const { reports, warnings } = startReporter();
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    for (const options of [
      null,
      'fatal',
      proxy,
      { tags: proxy, data: proxy, fingerprint: proxy },
      { level: 'warn', data: 'note' },
    ])
      capture(new Error('x'), options);
    expect(reports).toHaveLength(5);
    expect(reports[4]).toMatchObject({ level: 'error', data: { value: 'note' } });
    expect(warnings).toEqual([expect.stringContaining('"level" was taken as error')]);
  });

  test('before init it prints, masked, and keeps the latest 20 with their ids', async () => {
    const print = vi.spyOn(console, 'error').mockImplementation(() => {});
    const ids = Array.from({ length: 25 }, (_, index) =>
      capture(new Error(`early ${index} token=abc`)),
    );
    expect(await flush()).toBe(true);
    expect(print.mock.calls[0][0]).toMatch(/^Error: early 0 token=\[redacted\]\n/);

    const adapter = recorder();
    startReporter({ adapters: [adapter, consoleAdapter()], rateLimit: false });
    expect(adapter.attempts.map(({ id }) => id)).toEqual(ids.slice(5));
    expect(print).toHaveBeenCalledTimes(25);
  });

  test('a second copy of core reports to the running reporter', async () => {
    const { reports } = startReporter();
    vi.resetModules();
    const copy = await import('../src/index.js');
    const error = new copy.TraceableError('x', { cause: 'y' });
    expect(copy.capture).not.toBe(capture);
    expect(copy.capture(error)).toBe(capture(error));
    expect(reports).toMatchObject([{ links: [{ type: 'TraceableError' }, { message: 'y' }] }]);
  });
});

describe('the size of a report', () => {
  const bulky = (length) => {
    let error;
    for (let index = 0; index < length; index++) {
      const frames = Array.from({ length: 50 }, (_, at) => `f${at} (/${'é'.repeat(300)}.js:1:1)`);
      error = withFrames(
        Object.assign(new Error(`${index} ${'m'.repeat(9000)}`, { cause: error }), {
          code: `E${index}`,
        }),
        ...frames,
      );
    }
    return error;
  };

  test.each([undefined, 64_000, 8000])(
    'it fits %s bytes by trimming the middle first',
    (maxBytes) => {
      const adapter = recorder(undefined, { maxBytes });
      startReporter({ adapters: [adapter] });
      capture(bulky(80));
      const [report] = adapter.attempts;
      expect(Buffer.byteLength(JSON.stringify(report))).toBeLessThanOrEqual(maxBytes ?? 200 * 1024);
      expect(rootLink(report.links)).toMatchObject({
        message: expect.stringMatching(/^0 mmm/),
        data: { code: 'E0' },
      });
      expect(rootLink(report.links).frames[0].function).toBe('f0');
      expect(total(report.links)).toBe(80);
    },
  );

  test('maxLinks applies', () => {
    const { reports } = startReporter({ maxLinks: 3 });
    capture(line(10));
    expect(reports[0].links).toHaveLength(3);
  });
});

describe('hooks', () => {
  class Cancelled extends Error {}

  test.each([['Error: stop'], [/^stop$/g], [Cancelled], [(thrown) => thrown instanceof Cancelled]])(
    'ignore %s matches the thrown error and not its causes',
    (rule) => {
      const { reports } = startReporter({ ignore: [rule] });
      capture(new Cancelled('stop'));
      capture(new Cancelled('stop'));
      capture(new Error('wrapper', { cause: new Cancelled('stop') }));
      expect(messages(reports)).toEqual(['wrapper']);
    },
  );

  test('beforeReport sees a masked report, may drop it, and has what it adds masked too', () => {
    const seen = [];
    const { reports } = startReporter({
      beforeReport(report) {
        seen.push(report.links[0].message);
        return report.level === 'info'
          ? null
          : { ...report, level: 'warning', tags: { cookie: 'abc' } };
      },
    });
    capture(new Error('token=abc'));
    capture(new Error('dropped'), { level: 'info' });
    expect(seen).toEqual(['token=[redacted]', 'dropped']);
    expect(reports).toMatchObject([{ level: 'warning', tags: { cookie: '[redacted]' } }]);
  });

  const broken = () => {
    throw new Error('bug in a hook');
  };
  test.each([
    { ignore: [broken] },
    { groupBy: broken },
    { beforeReport: (report) => ((report.links = []), broken()) },
    { beforeReport: async () => broken() },
    { beforeReport: () => true },
    { beforeReport: () => void capture(new Error('from the hook')) },
  ])('a faulty hook gives one warning and loses nothing (%#)', (options) => {
    const { reports, warnings } = startReporter(options);
    capture(new Error('a'));
    capture(new Error('b'));
    expect([messages(reports), warnings.length]).toEqual([['a', 'b'], 1]);
  });

  test('an onInternalError that throws falls back to the console', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    startReporter({ groupBy: broken, onInternalError: broken });
    capture(new Error('a'));
    expect(warn.mock.calls).toEqual([
      ['Causeline: "groupBy" threw and was passed over (Error: bug in a hook).'],
    ]);
  });

  test('noise is counted on the next report', () => {
    const { reporter, reports } = startReporter();
    reporter.dropNoise('extension');
    reporter.dropNoise('extension');
    capture(new Error('a'));
    capture(new Error('b'));
    expect(reports.map(({ dropped }) => dropped)).toEqual([{ extension: 2 }, undefined]);
  });
});

describe('init', () => {
  test('a second one replaces the first, whose close then changes nothing', async () => {
    const uninstall = vi.fn();
    const first = startReporter({}, { install: () => uninstall });
    const second = startReporter();
    await first.close();
    first.capture(new Error('x'));
    expect([uninstall.mock.calls.length, first.reports.length, second.reports.length]).toEqual([
      1, 0, 1,
    ]);
  });

  test("a flush also waits for the first one's reports", async () => {
    startReporter({ adapters: [recorder(() => new Promise(() => {}))] });
    capture('x');
    startReporter();
    expect(await after(100, flush(100))).toBe(false);
  });

  test('an error that the first has reported is new to the second', () => {
    const error = new Error('x');
    const counts = [1, 2].map(() => {
      const { reports } = startReporter();
      capture(error);
      return reports.length;
    });
    expect(counts).toEqual([1, 1]);
  });

  test.each([
    [10, undefined, 50],
    [25, undefined, 25],
    [10, false, 10],
    [25, 7, 7],
  ])(
    'a stackTraceLimit of %i with the option %s is %i until close',
    async (before, stackTraceLimit, during) => {
      const original = Error.stackTraceLimit;
      Error.stackTraceLimit = before;
      const { close } = startReporter({ stackTraceLimit });
      const seen = Error.stackTraceLimit;
      await close();
      expect([seen, Error.stackTraceLimit]).toEqual([during, before]);
      Error.stackTraceLimit = original;
    },
  );

  test.each([
    [{ adapter: [] }, 'there is no option "adapter". Use one of: '],
    [
      { adapters: [() => {}] },
      '"adapters" must be an array of adapters, such as [sentry(Sentry, { dsn })]',
    ],
    [{ flushTimeout: '2s' }, '"flushTimeout" must be a whole number of milliseconds, 0 or more'],
    [{ rateLimit: { max: 0 } }, '"rateLimit.max" must be a whole number, 1 or more'],
    [{ outbox: { dir: '/tmp' } }, 'there is no option "outbox.dir"'],
    [{ redact: { patterns: ['x'] } }, '"redact.patterns" must be an array of regular expressions'],
    [{ ignore: 'x' }, '"ignore" must be an array'],
    [{ toString: 1 }, 'there is no option "toString"'],
    [[], 'the options must be an object'],
  ])('%j is refused, with the option and the fix', (options, advice) => {
    expect(() => checkOptions('init', options, coreRules())).toThrow(advice);
  });
});
