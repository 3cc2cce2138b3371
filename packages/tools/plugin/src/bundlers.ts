import type { UnpluginInstance, UnpluginOptions } from 'unplugin';
import { get } from '@causeline/core/base';
import { type Chunk, rangesIn } from './chunks.js';
import { esbuildPlugin } from './esbuild.js';
import type { AwaitTracesOptions } from './files.js';
import { fileFilter } from './options.js';
import { TEXT_PEERS, checkPeers, peer } from './peers.js';
import { RUNTIME } from './plan/prelude.js';
import { SCRIPT, runtimePath } from './scripts.js';
import type { SourceMap } from './text/source-map.js';
import { type TextOptions, transformText } from './text/transform.js';

/** The transform, as a plugin for each bundler. */
interface AwaitTraces {
  vite(options?: AwaitTracesOptions): { name: string };
  rollup(options?: AwaitTracesOptions): { name: string };
  esbuild(options?: AwaitTracesOptions): { name: string; setup(build: unknown): void };
  webpack(options?: AwaitTracesOptions): { apply(compiler: unknown): void };
}

interface Vitest {
  readonly config: { readonly coverage: { readonly enabled: boolean } };
  readonly logger: { warn(message: string): void };
}

const UNDER_COVERAGE = 'Causeline adds no await traces while Vitest measures coverage.';

/** The plugin runs last, by when the framework's own has turned these into scripts. */
const COMPONENT = /\.(?:vue|svelte|astro)$/;

/**
 * Makes reports name each `await` that a rejection passed, and the error that was being handled.
 * Add `awaitTraces.vite()`, or the one for your bundler, to its plugins.
 *
 * What is added is no newer than ES2017. A `const` or `let` is written as `var` where the two mean
 * the same, so that a debugger still sees it. A function is left alone if tracing it would move or
 * change a call of `assert`.
 *
 * - Without a source map, a bundled frame points at the end of its function, and may be listed
 *   twice. Under the preload, a column can be too high where a line holds several statements.
 *
 * The disposal of an `await using` adds no frame, and in a bundle nor does an `import()` outside a
 * `try`.
 *
 * The frames include those of `for await`, async generators, the top level, and an async function that throws an
 * error made elsewhere. Source maps apply.
 */
export const awaitTraces: AwaitTraces = {
  vite: (options) => plugins().vite(options),
  rollup: (options) => plugins().rollup(options),
  esbuild(options = {}) {
    checkPeers('awaitTraces', TEXT_PEERS);
    return esbuildPlugin(fileFilter('awaitTraces', options));
  },
  webpack: (options) => plugins().webpack(options),
};

function plugins(): UnpluginInstance<AwaitTracesOptions | undefined, false> {
  checkPeers('awaitTraces', [...TEXT_PEERS, 'unplugin']);
  return peer('unplugin').createUnplugin((options = {}) =>
    pluginOf(fileFilter('awaitTraces', options)),
  );
}

function pluginOf(isWanted: (path: string) => boolean): UnpluginOptions {
  const runtime = runtimePath();
  let isDeferred = false;
  let measuresCoverage = false;

  function includes(id: string): boolean {
    const path = pathOf(id);
    const isComponent = COMPONENT.test(path) && !/[?&]type=style/.test(id);
    const isScript = !id.startsWith('\0') && (SCRIPT.test(path) || isComponent);
    return isScript && !measuresCoverage && isWanted(path);
  }

  const rollup = {
    // Rolldown and Vite's development server have no such option.
    buildStart(options: object) {
      isDeferred = get(get(options, 'treeshake'), 'tryCatchDeoptimization') === true;
    },
    // Vitest instruments after this plugin, and would count the added branches as the app's.
    configureVitest({ vitest }: { vitest: Vitest }) {
      measuresCoverage = vitest.config.coverage.enabled;
      if (measuresCoverage) vitest.logger.warn(UNDER_COVERAGE);
    },
    resolveId: {
      order: 'pre',
      handler: (id: string) => (id === RUNTIME ? { id: runtime, moduleSideEffects: true } : null),
    },
    renderChunk: {
      order: 'pre',
      handler(this: { warn(message: string): void }, code: string, chunk: Chunk) {
        const warn = (message: string): void => this.warn(message);
        const ranges = isDeferred ? rangesIn(code, chunk, includes, warn) : [];
        if (ranges.length === 0) return undefined;
        return withMap(code, { path: chunk.fileName, hasRuntime: true, ranges, warn });
      },
    },
  } as const;

  return {
    name: 'causeline-await-traces',
    // After the compilers, so that none of them type-checks the added code or drops its source map.
    enforce: 'post',
    transformInclude: includes,
    transform(source, id) {
      return withMap(source, { path: pathOf(id), isDeferred, warn: (text) => this.warn(text) });
    },
    vite: rollup,
    rollup,
    webpack({ options: { resolve } }) {
      if (Array.isArray(resolve.alias)) resolve.alias.push({ name: RUNTIME, alias: runtime });
      else resolve.alias = { ...resolve.alias, [RUNTIME]: runtime };
    },
  };
}

function withMap(
  source: string,
  options: TextOptions,
): { code: string; map: SourceMap } | undefined {
  const result = transformText(source, options);
  return result && { code: result.code, map: result.map() };
}

function pathOf(id: string): string {
  return id.replace(/\?.*/, '');
}
