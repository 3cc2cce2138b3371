import { expect, test } from 'vitest';
import { sampleOf } from '../../bench/bundles.js';
import { bundle } from '../support/site.js';
import { INIT, PATIENCE, titles, useShop } from './shop.js';

const createShop = useShop();

/** A React app with one of the manual's recipes, between the code that it needs and the code that uses it. */
async function openWith(heading, before, after) {
  const contents = `
    import { reactErrors } from 'causeline/frameworks';
    import { createRoot } from 'react-dom/client';
    const root = createRoot(document.body.appendChild(document.createElement('div')), reactErrors());
    const fail = (what) => { throw new Error(what, { cause: new TypeError('no rows') }); };
    ${before}
    ${sampleOf('guides/frameworks.md', heading)}
    ${after}`;
  const shop = await createShop(`${INIT} import('/react.js');`, {
    'react.js': await bundle('', {
      stdin: { contents, resolveDir: import.meta.dirname, loader: 'tsx' },
    }),
  });
  return { shop, page: await shop.open() };
}

test('React Router: each failed loader, action and render is one report, and a 404 is none', async () => {
  const { shop, page } = await openWith(
    'React Router in a page',
    `import { createBrowserRouter } from 'react-router';
     const router = (globalThis.router = createBrowserRouter([
       { path: '/', loader: async () => fail('first loader') },
       { path: '/gone', loader() { throw new Response(null, { status: 404 }); } },
       { path: '/orders/:id', loader: () => fail('loader'), action: () => fail('action') },
       { path: '/cart', Component: () => fail('render') },
     ]));`,
    'root.render(app);',
  );
  await shop.mock.waitFor(1, PATIENCE);
  await page.evaluate(`(async () => {
    await router.navigate('/gone');
    await router.navigate('/orders/7');
    await router.navigate('/orders/7', { formMethod: 'post', formData: new FormData() });
    await router.navigate('/cart');
  })()`);

  const reports = await shop.settled(page, 4);
  expect(
    reports.map((report) => [...titles(report), report.handled, report.data.route]).sort(),
  ).toEqual([
    ['Error: action', 'TypeError: no rows', false, '/orders/:id'],
    ['Error: first loader', 'TypeError: no rows', false, '/'],
    ['Error: loader', 'TypeError: no rows', false, '/orders/:id'],
    ['Error: render', 'TypeError: no rows', false, undefined],
  ]);
});

test('TanStack Query: each failed query and mutation is one report, whatever its retries', async () => {
  const { shop, page } = await openWith(
    'TanStack Query',
    `import { QueryClientProvider, useMutation, useQuery } from '@tanstack/react-query';
     import { useEffect } from 'react';`,
    `function Search() {
       useQuery({ queryKey: ['search', 'what was typed'], queryFn: () => fail('query'), retry: 2, retryDelay: 0, networkMode: 'always' });
       const { mutate } = useMutation({ mutationKey: ['pay'], mutationFn: async () => fail('mutation'), networkMode: 'always' });
       useEffect(() => mutate(), []);
     }
     root.render(<QueryClientProvider client={queryClient}><Search /></QueryClientProvider>);`,
  );

  const reports = await shop.settled(page, 2);
  expect(
    reports.map((report) => [...titles(report), report.data.query ?? report.data.mutation]).sort(),
  ).toEqual([
    ['Error: mutation', 'TypeError: no rows', 'pay'],
    ['Error: query', 'TypeError: no rows', 'search'],
  ]);
  expect(shop.mock.bodies.join()).not.toContain('what was typed');
});
