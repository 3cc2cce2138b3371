import { expect, test } from 'vitest';
import { NEWER } from './oldest.js';
import { titles, useShop } from './shop.js';

const createShop = useShop();

const CLIENT = 'sentry(Sentry.init({ dsn }))';

test('a page reports a whole chain without what the oldest browsers lack', async () => {
  const shop = await createShop(
    `init({ adapters: [${CLIENT}] });
     const root = Object.assign(new TypeError('password=hunter2'), { code: 'E_ROWS' });
     const all = Object.assign(new Error('all failed'), { errors: [root] });
     const copy = deserializeError(serializeError(all));
     setTimeout(() => { throw new TraceableError('checkout failed', { cause: copy }); });`,
    {
      'index.html': `<script>
          ${NEWER.map((name) => `delete globalThis.${name};`).join('')}
          Error = new Proxy(Error, { construct: (Real, [message], Class) => Reflect.construct(Real, [message], Class) });
        </script>
        <script src="/library.js"></script><script src="/app.js"></script>`,
    },
  );

  expect((await shop.settled(await shop.open())).map(titles)).toEqual([
    ['TraceableError: checkout failed', 'Error: all failed', 'TypeError: password=[redacted]'],
  ]);
});

test.each([
  ['adapters that are no list', `init({ adapters: ${CLIENT} })`],
  ['a wrong option', `init({ adapters: [${CLIENT}], redact: { patterns: 'x' } })`],
  ['no options', 'Sentry.init({ dsn }); init(null)'],
  [
    'a missing built-in',
    `const adapters = [${CLIENT}], Own = WeakMap; WeakMap = null; init({ adapters }); WeakMap = Own`,
  ],
  [
    'a wrong option of the integration',
    "Sentry.init({ dsn, integrations: [sentryIntegration({ redact: { patterns: 'x' } })] })",
  ],
])('with %s, the app starts, a line says so, and the SDK still reports', async (_, setUp) => {
  const shop = await createShop(`${setUp}; throw new Error('started');`);
  const page = await shop.open();

  expect((await shop.settled(page)).map(titles)).toEqual([['Error: started']]);
  expect(page.logged[0]).toContain('Causeline could not start');
});

test('a page in production says in one line that its reports do not arrive', async () => {
  const shop = await createShop(`init({ adapters: [${CLIENT}] });`);
  shop.mock.actOut({ status: 403 });
  const page = await shop.open();
  await page.evaluate("capture(new Error('one')); capture(new RangeError('two')); flush(60000)");

  expect(page.logged.filter((line) => line.startsWith('Causeline'))).toEqual([
    'Causeline: reports have not reached sentry: status 403.',
  ]);
});

test('a page in production says what is wrong, and leaves the advice to development', async () => {
  const shop = await createShop(`
    Storage.prototype.setItem = () => { throw new Error('Full'); };
    init({ adapters: [${CLIENT}] });`);
  shop.mock.actOut('outage');
  const page = await shop.open();
  await page.evaluate("capture(new Error('one')); flush(300)");

  expect(page.logged).toContain('Causeline: the outbox cannot be used (Error: Full).');
});

test('a single rule where a list is due costs a page in production no report', async () => {
  const options = "ignore: /noise/, redact: { keys: 'taxId' }";
  const shop = await createShop(`init({ adapters: [${CLIENT}], ${options} });`);
  const page = await shop.open();
  await page.evaluate("capture(new Error('noise')); capture(new Error('taxId=4711'))");

  expect((await shop.settled(page)).map(titles)).toEqual([['Error: taxId=[redacted]']]);
});
