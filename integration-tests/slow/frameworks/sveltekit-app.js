// The files of a SvelteKit app. It has the hook only if the server's environment or the page's address says so.

const FAILURE = `export function fail(what) {
  throw new Error(what + ' failed', { cause: new TypeError('Refused: Bearer abc' + 123) });
}`;
const failing = (signature, what) =>
  `import { fail } from '#failure'; export ${signature} () => fail('${what}')`;

const OWN = `({ event }) => ({ message: 'Sorry for ' + event.route.id })`;

export const FILES = {
  'package.json': JSON.stringify({ type: 'module', imports: { '#failure': './src/failure.js' } }),
  'vite.config.js': `import adapter from '@sveltejs/adapter-node';
    import { sveltekit } from '@sveltejs/kit/vite';
    export default { plugins: [sveltekit({ adapter: adapter() })] };`,
  'src/app.html': `<!doctype html><head><link rel="icon" href="data:,">%sveltekit.head%</head>
    <body><div>%sveltekit.body%</div></body>`,
  'src/failure.js': FAILURE,

  'src/hooks.server.js': `import { appendFileSync } from 'node:fs';
    import { init } from 'causeline';
    import { svelteKitErrors } from 'causeline/frameworks';
    import { fail } from '#failure';
    const { HOOK, OWN } = process.env;
    const own = OWN ? ${OWN} : undefined;
    const send = (report) => appendFileSync(HOOK, JSON.stringify(report) + '\\n');
    if (HOOK) init({ adapters: [{ name: 'file', send }], rateLimit: false });
    export const handleError = HOOK ? svelteKitErrors({ handleError: own }) : own;
    export const handle = ({ event, resolve }) =>
      event.url.searchParams.has('guard') ? fail('Handle') : resolve(event);`,
  'src/hooks.client.js': `import { flush, init } from 'causeline';
    import { svelteKitErrors } from 'causeline/frameworks';
    const hasHook = location.search.includes('hook');
    const reports = [];
    if (hasHook) init({ adapters: [{ name: 'page', send: (report) => void reports.push(report) }] });
    window.collect = () => flush().then(() => reports);
    export const handleError = hasHook ? svelteKitErrors() : undefined;`,

  'src/routes/+layout.svelte': `<script>
      import { goto } from '$app/navigation';
      import { onMount } from 'svelte';
      const { children } = $props();
      onMount(() => void (window.goto = goto));
    </script>{@render children()}`,
  'src/routes/+page.svelte': 'Shop',
  'src/routes/orders/[id]/+page.svelte': 'Order',
  'src/routes/orders/[id]/+page.server.js': failing('const load =', 'Load'),
  'src/routes/carts/[id]/+page.svelte': 'Cart',
  'src/routes/carts/[id]/+page.js': failing('const load =', 'Cart'),
  'src/routes/api/[id]/+server.js': failing('const PUT =', 'Endpoint'),
  'src/routes/pay/+page.svelte': 'Pay',
  'src/routes/pay/+page.server.js': `${failing('const actions = { default:', 'Action')} };`,
  'src/routes/broken/+page.svelte': `<script>import { fail } from '#failure'; fail('Render');</script>`,
  'src/routes/foreign/+server.js': `export function GET() {
    throw Object.assign(new Error('Bad key'), { status: 401 });
  }`,
  'src/routes/missing/+page.svelte': 'Missing',
  'src/routes/missing/+page.js': `import { error } from '@sveltejs/kit';
    export const load = () => error(404, 'No such order');`,
  'src/routes/moved/+server.js': `import { redirect } from '@sveltejs/kit';
    export const GET = () => redirect(307, '/');`,

  'serve.js': `import { createServer } from 'node:http';
    import { handler } from './build/handler.js';
    const server = createServer(handler).listen(0, '127.0.0.1', () => console.log(server.address().port));
    process.stdin.resume().on('end', () => server.close().closeAllConnections());`,
};

/** The same app, with the hooks of Sentry's own SDK around ours. */
export const WITH_SENTRY = {
  ...FILES,
  'src/hooks.server.js': `import * as Sentry from '@sentry/sveltekit';
    import { sequence } from '@sveltejs/kit/hooks';
    import { flush, init } from 'causeline';
    import { svelteKitErrors } from 'causeline/frameworks';
    import { sentry } from 'causeline/sentry';
    import { fail } from '#failure';
    Sentry.init({ dsn: process.env.DSN });
    init({ adapters: [sentry(Sentry)] });
    process.stdin.on('end', () => flush(60_000).then(() => Sentry.flush(60_000)));
    export const handleError = Sentry.handleErrorWithSentry(svelteKitErrors());
    export const handle = sequence(Sentry.sentryHandle(), ({ event, resolve }) =>
      event.url.searchParams.has('guard') ? fail('Handle') : resolve(event));`,
};
