// What the await transform needs of the build.

import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';

const SOURCE = join(import.meta.dirname, '../packages/tools/plugin/src');

const AWAIT_FRAMES = join(import.meta.dirname, '../packages/core/src/stack/await-frames.ts');
const AWAIT_FRAMES_COPY = join(SOURCE, 'runtime/await-frames.ts');

export const awaitTraces = {
  name: 'await traces',

  /** The transform gets a copy of its one function of core, so that the preload loads no more of it. */
  resolveId: (id) => (id === '@causeline/core/for-plugin' ? AWAIT_FRAMES_COPY : null),

  load(id) {
    if (id === AWAIT_FRAMES_COPY) return readFileSync(AWAIT_FRAMES, 'utf8');
    // The preload's cache is keyed by this, as two builds from git may have one version number.
    if (id !== join(SOURCE, 'node/version.ts')) return null;
    const files = readdirSync(SOURCE, { recursive: true }).filter((file) => file.endsWith('.ts'));
    const hash = createHash('sha256');
    for (const file of files.toSorted()) hash.update(readFileSync(join(SOURCE, file)));
    hash.update(readFileSync(AWAIT_FRAMES));
    return `export const VERSION = '${hash.digest('hex')}';`;
  },

  /** The runtime enters a bundle after the app's compiler has run, so it is as old as `await` itself. */
  generateBundle(_options, bundle) {
    for (const chunk of Object.values(bundle)) {
      if (!chunk.moduleIds?.includes(join(SOURCE, 'runtime/install.ts'))) continue;
      const mapFile = bundle[`${chunk.fileName}.map`];
      const [body, comment] = chunk.code.split(/(?=\/\/# sourceMappingURL=)/);
      const inline = `//# sourceMappingURL=data:application/json;base64,${Buffer.from(mapFile.source).toString('base64')}`;
      const { code, map } = transformSync(body + inline, { target: 'es2017', sourcemap: true });
      chunk.code = code + comment;
      mapFile.source = map;
    }
  },
};
