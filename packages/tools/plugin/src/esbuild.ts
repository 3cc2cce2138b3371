// esbuild has no step for transforming, only one for loading, and the first plugin to load a file has it.

import { readFile } from 'node:fs/promises';
import type { Loader, Plugin } from 'esbuild';
import { RUNTIME } from './plan/prelude.js';
import { SCRIPT, runtimePath } from './scripts.js';
import { commentOf, inputMapOf, throughInput } from './text/source-map.js';
import { transformText } from './text/transform.js';

const NAME = 'causeline-await-traces';

const NOT_LAST =
  'Causeline loads the files that it transforms, so the plugins after it do not see them. List awaitTraces.esbuild() last.';

export function esbuildPlugin(isWanted: (path: string) => boolean): Plugin {
  return {
    name: NAME,
    setup(build) {
      const { loader: loaders = {}, plugins = [] } = build.initialOptions;
      if (plugins.slice(0, -1).some(({ name }) => name === NAME))
        build.onStart(() => ({ warnings: [{ text: NOT_LAST }] }));
      build.onResolve({ filter: new RegExp(`^${RUNTIME}$`) }, () => ({ path: runtimePath() }));

      build.onLoad({ filter: SCRIPT, namespace: 'file' }, async ({ path, with: attributes }) => {
        const [extension = '.js'] = SCRIPT.exec(path) ?? [];
        const loader = loaders[extension] ?? (extension.replace(/^\.[cm]?/, '') as Loader);
        // A script may also be imported as text, or copied.
        if (attributes?.['type'] || !SCRIPT.test(`.${loader}`) || !isWanted(path)) return undefined;

        const source = await readFile(path, 'utf8');
        const warnings: { text: string }[] = [];
        const result = transformText(source, { path, warn: (text) => warnings.push({ text }) });
        if (!result) return { warnings };
        // esbuild reads only the last map in a file.
        const map = throughInput(result.map(), inputMapOf(source, path));
        return { contents: result.code + commentOf(map), loader, watchFiles: [path] };
      });
    },
  };
}
