import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/** What an app imports, and the most bytes that this may add to its bundle. CI checks these. */
export const BUNDLES = [
  {
    name: 'browser init with the Sentry adapter, without the SDK',
    source: "export { init } from 'causeline'; export { sentry } from 'causeline/sentry';",
    limit: 12_000,
  },
  {
    name: 'only TraceableError',
    source: "export { TraceableError } from 'causeline';",
    limit: 1000,
  },
];

/** The bytes of a browser bundle, minified and gzipped. */
export function sizeOf(source) {
  const { outputFiles } = buildSync({
    stdin: { contents: source, resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}
