import { expect, test } from 'vitest';
import { INIT, titles, useShop } from './shop.js';

const createShop = useShop();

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
    column: 45,
  });
  expect(page.uncaught).toEqual(['checkout failed']);
  expect(page.logged).toEqual([]);
});
