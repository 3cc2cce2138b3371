import { expect, test } from 'vitest';
import { useShop } from './shop.js';

const createShop = useShop();

test('a report has the path of its moment, and an error keeps the scope that it has escaped', async () => {
  const shop = await createShop(`
    globalThis.scopes = [];
    const own = { name: 'own', send: ({ scope }) => void scopes.push(scope) };
    init({ adapters: [sentry(Sentry, { dsn }), own] });
    setUser({ id: 'u7' });
    history.pushState(null, '', '/checkout?coupon=SECRET');
    capture(new Error('first'));
    history.pushState(null, '', '/thanks');
    withScope({ name: 'send receipt', tags: { step: 3 } }, async () => {
      await new Promise((resolve) => setTimeout(resolve));
      throw new Error('second');
    });`);
  const page = await shop.open();
  const [first, second] = await shop.settled(page, 2);
  const user = { id: 'u7' };
  expect(await page.evaluate('scopes')).toEqual([
    { user, request: { path: '/checkout' } },
    { name: 'send receipt', user, request: { path: '/thanks' } },
  ]);
  expect([first.event, second.event]).toMatchObject([
    { user },
    { user, transaction: 'send receipt', tags: { step: '3' } },
  ]);
});
