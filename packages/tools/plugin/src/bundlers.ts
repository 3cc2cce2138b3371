import { fileURLToPath } from 'node:url';
import type { UnpluginInstance, UnpluginOptions } from 'unplugin';
import { type AwaitTracesOptions, fileFilter } from './options.js';
import { TEXT_PEERS, checkPeers, peer } from './peers.js';
import { RUNTIME } from './plan/prelude.js';
import { inputMapOf, throughInput } from './text/source-map.js';
import { transformText } from './text/transform.js';

/** The transform, as a plugin for each bundler. */
interface AwaitTraces {
  vite(options?: AwaitTracesOptions): { name: string };
  rollup(options?: AwaitTracesOptions): { name: string };
  esbuild(options?: AwaitTracesOptions): { name: string; setup(build: unknown): void };
  webpack(options?: AwaitTracesOptions): { apply(compiler: unknown): void };
}

const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/;

/** The plugin runs last, by when the framework's own has turned these into scripts. */
const COMPONENT = /\.(?:vue|svelte|astro)$/;

/**
 * Makes reports name each `await` that a rejection passed, and the error that was being handled.
 * Add `awaitTraces.vite()`, or the one for your bundler, to its plugins.
 */
export const awaitTraces: AwaitTraces = {
  vite: (options) => plugins().vite(options),
  rollup: (options) => plugins().rollup(options),
  esbuild: (options) => plugins().esbuild(options),
  webpack: (options) => plugins().webpack(options),
};

function plugins(): UnpluginInstance<AwaitTracesOptions | undefined, false> {
  checkPeers('awaitTraces', [...TEXT_PEERS, 'unplugin']);
  return peer('unplugin').createUnplugin((options = {}, { framework }) =>
    pluginOf(fileFilter('awaitTraces', options), framework === 'esbuild'),
  );
}

function pluginOf(isWanted: (path: string) => boolean, isEsbuild: boolean): UnpluginOptions {
  // A package of a monorepo, or an included dependency, may not be able to find Causeline itself.
  const runtime = fileURLToPath(new URL('await-runtime.js', import.meta.url));
  const resolveId = {
    order: 'pre',
    handler: (id: string) => (id === RUNTIME ? { id: runtime, moduleSideEffects: true } : null),
  } as const;
  let loaders: Readonly<Record<string, string>> | undefined;

  return {
    name: 'causeline-await-traces',
    // After the compilers, so that none of them type-checks the added code or drops its source map.
    enforce: 'post',
    transformInclude(id) {
      const path = pathOf(id);
      const isComponent = !isEsbuild && COMPONENT.test(path) && !/[?&]type=style/.test(id);
      return !id.startsWith('\0') && (SCRIPT.test(path) || isComponent) && isWanted(path);
    },
    transform(source, id) {
      const path = pathOf(id);
      const result = transformText(source, { path, warn: (message) => this.warn(message) });
      // The others join the maps themselves. esbuild reads only the last one in a file.
      if (!result || !isEsbuild) return result;
      return { code: result.code, map: throughInput(result.map, inputMapOf(source, path)) };
    },
    vite: { resolveId },
    rollup: { resolveId },
    webpack({ options: { resolve } }) {
      if (Array.isArray(resolve.alias)) resolve.alias.push({ name: RUNTIME, alias: runtime });
      else resolve.alias = { ...resolve.alias, [RUNTIME]: runtime };
    },
    esbuild: {
      onLoadFilter: SCRIPT,
      loader(_source, path) {
        const [extension = '.js'] = SCRIPT.exec(path) ?? [];
        return (loaders?.[extension] ?? extension.replace(/^\.[cm]?/, '')) as 'js';
      },
      setup(build) {
        loaders = build.initialOptions.loader;
        build.onResolve({ filter: new RegExp(`^${RUNTIME}$`) }, () => ({ path: runtime }));
      },
    },
  };
}

function pathOf(id: string): string {
  return id.replace(/\?.*/, '');
}
