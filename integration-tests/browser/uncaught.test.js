import { describe, expect, test } from 'vitest';
import { ENGINE, IS_CHROMIUM } from '../support/engine.js';
import { bundle, serveSite } from '../support/site.js';
import { INIT, titles, useShop } from './shop.js';

const createShop = useShop();

/** The reports that an adapter gets, which no SDK has worded or filtered. */
async function reportsOf(script, count = 1) {
  const shop = await createShop(`const reports = [];
    init({ adapters: [{ name: 'own', send: (report) => void reports.push(report) }] });
    ${script}`);
  const page = await shop.open();
  await page.waitForFunction(`reports.length >= ${count}`);
  return page.evaluate('reports');
}

test('an uncaught error arrives whole, and the browser still prints it once', async () => {
  const shop = await createShop(`${INIT}
    function query() { return Object.assign(new TypeError('no rows'), { code: 'E_ROWS' }); }
    throw new Error('checkout failed', { cause: query() });`);
  const page = await shop.open();

  const reports = await shop.settled(page);
  expect(reports.map(titles)).toEqual([['Error: checkout failed', 'TypeError: no rows']]);
  expect(reports[0]).toMatchObject({ level: 'error', handled: false });
  expect(reports[0].rootCause.data).toEqual({ code: 'E_ROWS' });
  expect(reports[0].rootCause.frames[0]).toEqual({
    function: 'query',
    file: `${shop.url}/app.js`,
    line: 2,
    // WebKit points at the parenthesis of a call.
    column: ENGINE === 'webkit' ? 58 : 45,
  });
  expect(page.uncaught).toEqual(['checkout failed']);
  expect(page.logged).toEqual([]);
});

test('a rejection arrives whole, and the browser still prints it once', async () => {
  const shop = await createShop(`${INIT}
    Promise.reject(new Error('checkout failed', { cause: 'no rows' }));`);
  const page = await shop.open();

  const reports = await shop.settled(page);
  expect(reports.map(titles)).toEqual([['Error: checkout failed', 'string: no rows']]);
  expect(reports[0].event.exception.values[1].mechanism).toMatchObject({
    type: 'auto.browser.global_handlers.onunhandledrejection',
    handled: false,
  });
  expect(page.uncaught).toEqual(['checkout failed']);
});

test('with no adapter, a capture is printed and an uncaught error is left to the browser', async () => {
  const shop = await createShop(
    `init(); capture(new Error('handled')); throw new Error('uncaught');`,
  );
  const page = await shop.open();

  expect(await page.evaluate('flush()')).toBe(true);
  expect(page.uncaught).toEqual(['uncaught']);
  expect(page.logged).toEqual([expect.stringMatching(/^Error: handled\n/)]);
});

test('the handlers of the app stay in place and see every event uncancelled', async () => {
  const shop = await createShop(`
    const seen = [];
    const handler = (onerror = (message) => void seen.push(message));
    ${INIT}
    addEventListener('unhandledrejection', (event) => seen.push(event.defaultPrevented));
    Promise.reject(new Error('second'));
    throw new Error('first');`);
  const page = await shop.open();

  expect(await shop.settled(page, 2)).toHaveLength(2);
  expect(await page.evaluate('[seen, onerror === handler]')).toEqual([
    [expect.stringContaining('Error: first'), false],
    true,
  ]);
});

test.runIf(IS_CHROMIUM)(
  'a second init replaces the first, and close takes out every listener',
  async () => {
    const shop = await createShop('');
    const page = await shop.open();
    const devtools = await shop.context.newCDPSession(page);
    const { result } = await devtools.send('Runtime.evaluate', { expression: 'window' });
    const listeners = async () =>
      (await devtools.send('DOMDebugger.getEventListeners', result)).listeners.map(
        ({ type }) => type,
      );

    const before = await listeners();
    await page.evaluate('init()');
    const once = await listeners();
    await page.evaluate('globalThis.causeline = init()');
    expect(once).toEqual(expect.arrayContaining(['error', 'unhandledrejection']));
    expect(await listeners()).toEqual(once);
    await page.evaluate('causeline.close()');
    expect(await listeners()).toEqual(before);
  },
);

test('a minified bundle keeps every link and its exact position', async () => {
  let code;
  const shop = await createShop('', async (dsn) => ({
    'index.html': '<script type="module" src="/shop.min.js"></script>',
    'shop.min.js': (code = await bundle(
      `import * as Sentry from '@sentry/browser';
       import { TraceableError, init } from 'causeline';
       import { sentry } from 'causeline/sentry';
       globalThis.flush = init({ adapters: [sentry(Sentry, { dsn: '${dsn}' })] }).flush;
       globalThis.Sentry = { flush: Sentry.flush };
       function query() { throw new RangeError('no rows'); }
       setTimeout(() => {
         try { query(); } catch (cause) { throw new TraceableError('checkout failed', { cause }); }
       });`,
      { minify: true },
    )),
  }));

  const reports = await shop.settled(await shop.open());
  expect(reports.map(titles)).toEqual([['TraceableError: checkout failed', 'RangeError: no rows']]);
  const textAt = ({ frames: [{ line, column }] }) => code.split('\n')[line - 1].slice(column - 1);
  expect(textAt(reports[0].links[0])).toMatch(/^(new [\w$]+)?\("checkout failed"/);
  expect(textAt(reports[0].rootCause)).toMatch(/^(new RangeError)?\("no rows"/);
});

test('an error of a minified class starts with a frame that has a position', async () => {
  const [{ links }] = await reportsOf(
    `class X extends Error {} class Y extends X {} capture(new Y('no rows'));`,
  );
  expect(links[0].frames[0]).toMatchObject({ file: expect.stringContaining('app.js'), line: 3 });
});

describe('what gets thrown', () => {
  async function reportOf(script, files) {
    const shop = await createShop(`${INIT}\n${script}`, files);
    const reports = await shop.settled(await shop.open());
    expect(reports).toHaveLength(1);
    return { ...reports[0], url: shop.url };
  }

  /** The title is the SDK's own. */
  const wordsFor = ({ event }) => event.contexts['Error fields'].thrown;

  test('an error from an iframe reads as a local one', async () => {
    const report = await reportOf(
      `const frame = Object.assign(document.createElement('iframe'), { src: '/widget.html' });
       frame.onload = () => Promise.resolve(frame.contentWindow.pay()).catch((cause) => {
         throw new Error('local: ' + (cause instanceof Error), { cause });
       });
       document.body.append(frame);`,
      {
        'widget.html': `<script>async function pay() {
          throw new RangeError('declined', { cause: Object.assign(new TypeError('no card'), { code: 7 }) });
        }</script>`,
      },
    );
    expect(titles(report)).toEqual([
      'Error: local: false',
      'RangeError: declined',
      'TypeError: no card',
    ]);
    expect(report.rootCause).toMatchObject({ data: { code: 7 } });
    expect(report.rootCause.frames[0]).toMatchObject({
      file: `${report.url}/widget.html`,
      line: 2,
    });
    expect(report.event.exception.values[0].mechanism.synthetic).toBeUndefined();
  });

  test('a DOMException has its name as its type and its code as data', async () => {
    const { rootCause } = await reportOf(`(function decode() { atob('*'); })();`);
    expect(rootCause).toMatchObject({ type: 'InvalidCharacterError', data: { code: 5 } });
    expect(rootCause.message).toMatch(/atob|invalid character/);
    expect(rootCause.frames.find(({ line }) => line)).toMatchObject({
      function: 'decode',
      line: 2,
    });
  });

  test('the error event of an image gives its type and the address', async () => {
    const report = await reportOf(
      `new Promise((_, onerror) => Object.assign(new Image(), { onerror, src: '/logo.png' }));`,
    );
    expect(wordsFor(report)).toBe(`error event on <img> ${report.url}/logo.png`);
    expect(report.rootCause.frames).toEqual([]);
  });

  test('a Response gives its status and its address, masked', async () => {
    const report = await reportOf(
      `fetch('/cart?token=hunter2').then((response) => { throw response; });`,
    );
    expect(wordsFor(report)).toContain(`HTTP 404 Not Found from ${report.url}/cart?token=`);
    expect(JSON.stringify(report.event)).not.toContain('hunter2');
  });

  test.each([
    ['undefined', 'undefined: undefined'],
    ["''", 'string: (empty)'],
    ['10n', 'bigint: 10'],
    ["({ code: -32000, message: 'x' })", 'Object: x'],
  ])('a rejection with %s has a title and no frames', async (reason, title) => {
    const [report] = await reportsOf(`Promise.reject(${reason});`);
    expect([titles(report), report.links[0].frames]).toEqual([[title], []]);
  });

  test('a thrown string is reported with the place that the browser gives', async () => {
    const report = await reportOf(`throw 'no rows';`);
    expect(report.rootCause.message).toBe('no rows');
    expect(report.rootCause.frames).toMatchObject([{ file: `${report.url}/app.js`, line: 2 }]);
    expect(report.data.location).toContain(`${report.url}/app.js:2:`);
  });

  test('a script that does not parse is reported with the place that the browser gives', async () => {
    const report = await reportOf(
      `document.body.append(Object.assign(document.createElement('script'), { src: '/torn.js' }));`,
      { 'torn.js': '\n\nconst = 1;' },
    );
    expect(report.rootCause.type).toBe('SyntaxError');
    expect(report.data.location).toContain(`${report.url}/torn.js:3:`);
  });

  test('an event named error that bubbles up from an element is no uncaught error', async () => {
    const reports = await reportsOf(`
      document.body.dispatchEvent(new CustomEvent('error', { bubbles: true }));
      capture(new Error('marker'));`);
    expect(reports.map(titles)).toEqual([['Error: marker']]);
  });
});

test('two failed fetches with no frames make two groups by where they were captured', async () => {
  const shop = await createShop(`
    const groups = [];
    init({ adapters: [sentry(Sentry, { dsn })], beforeReport: ({ group }) => void groups.push(group) });
    // Chromium gives these errors frames, which Firefox and Safari do not.
    const fail = () => fetch(URL.createObjectURL(new Blob()) + 'gone')
      .catch((error) => { throw Object.assign(error, { stack: String(error) }); });
    fail().catch(function loadCart(error) { capture(error); })
      .then(fail).catch(function loadPrices(error) { capture(error); });`);
  const page = await shop.open();

  const reports = await shop.settled(page, 2);
  expect(reports.map(({ links }) => links)).toMatchObject([
    [{ type: 'TypeError', message: expect.stringMatching(/fetch|Load failed/) }],
    [{ type: 'TypeError', message: expect.stringMatching(/fetch|Load failed/) }],
  ]);
  expect(reports.map(({ links }) => links[0].frames[0].function).sort()).toEqual([
    'loadCart',
    'loadPrices',
  ]);
  for (const { data, links } of reports) {
    expect(data.callSite).toMatch(new RegExp(`^(at )?${links[0].frames[0].function}.+/app.js:`));
  }
  expect(await page.evaluate('new Set(groups).size')).toBe(2);
});

// Firefox gives the message and the place of these.
test.skipIf(ENGINE === 'firefox')(
  'errors of a script from another origin are one group, with a hint',
  async () => {
    const cdn = await serveSite({
      'a.js': 'throw new Error("a")',
      'b.js': '\nthrow new RangeError("b")',
    });
    const reports = await reportsOf(
      `document.write('<script src="${cdn}/a.js"></script><script src="${cdn}/b.js"></script>');`,
      2,
    );
    const hint = { message: expect.stringMatching(/^Script error\. .*crossorigin/), frames: [] };
    expect(reports.map(({ links }) => links)).toMatchObject([[hint], [hint]]);
    expect(reports[0].group).toBe(reports[1].group);
  },
);
