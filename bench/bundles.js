import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/** What an app imports, the bytes that we aim for, and the `ceiling` past which a test fails. */
export const BUNDLES = [
  {
    name: 'browser init with the Sentry adapter, without the SDK',
    source: "export { init } from 'causeline'; export { sentry } from 'causeline/sentry';",
    limit: 24_000,
    ceiling: 43_000,
  },
  {
    name: 'lazyInit, which is all that a page loads before its first paint',
    source: "export { lazyInit } from 'causeline/lazy';",
    limit: 1500,
    ceiling: 1500,
  },
  {
    name: 'only TraceableError',
    source: "export { TraceableError } from 'causeline';",
    limit: 1000,
    ceiling: 1000,
  },
];

/** The bytes of a browser bundle, minified and gzipped. */
export function sizeOf(source, project = import.meta.dirname) {
  const { outputFiles } = buildSync({
    stdin: { contents: source, resolveDir: project },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}
