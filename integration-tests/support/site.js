import { once } from 'node:events';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { build } from 'esbuild';
import { PROJECT, closing } from './app.js';

const TYPES = { '.js': 'text/javascript', '.html': 'text/html' };
const PAGE = '<!doctype html><div id="root"></div><script type="module" src="/app.js"></script>';

/** Bundles a script for production in a browser. `options` are esbuild's. */
export async function bundle(source, options = {}) {
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: PROJECT, loader: 'jsx' },
    bundle: true,
    format: 'esm',
    jsx: 'automatic',
    define: { 'process.env.NODE_ENV': '"production"' },
    conditions: ['module', options.define ? 'development' : 'production'],
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}

/**
 * Serves files on 127.0.0.1 for one test, and returns the address. By default `/` loads `/app.js`.
 * A file may be a function, which gives its text, a status to fail with, or `'reset'`.
 */
export async function serveSite(files) {
  const site = { 'index.html': PAGE, ...files };
  const server = createServer(async ({ url }, response) => {
    const name = new URL(url, 'http://site').pathname.slice(1) || 'index.html';
    const answer = typeof site[name] === 'function' ? await site[name]() : (site[name] ?? 404);
    if (answer === 'reset') response.destroy();
    else if (typeof answer === 'number') response.writeHead(answer).end();
    else
      response.writeHead(200, { 'content-type': TYPES[extname(name)] ?? 'text/plain' }).end(answer);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  closing({ close: () => server.close().closeAllConnections() });
  return `http://127.0.0.1:${server.address().port}`;
}
