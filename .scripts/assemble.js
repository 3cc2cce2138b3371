// Joins the built workspaces into `dist`, the one package that users install. Nothing in it may
// name a workspace, since no registry has them.

import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { build } from 'esbuild';

export async function assemble(root) {
  const names = readdirSync(join(root, 'packages')).filter((name) => name !== 'core');
  rmSync(join(root, 'dist'), { recursive: true, force: true });

  // A few chunks load several times faster than one file for each module.
  await build({
    absWorkingDir: root,
    entryPoints: Object.fromEntries(names.map((name) => [name, `packages/${name}/dist/index.js`])),
    outdir: 'dist',
    chunkNames: 'shared-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'neutral',
    target: 'es2022',
    external: ['node:*', ...Object.keys(readManifest(root).peerDependencies ?? {})],
    // One entry point reaches another by its file, which saves both a chunk to load.
    plugins: [
      {
        name: 'entry points',
        setup: ({ onResolve }) =>
          onResolve({ filter: new RegExp(`^@causeline/(${names.join('|')})$`) }, ({ path }) => ({
            path: `./${posix.basename(path)}.js`,
            external: true,
          })),
      },
    ],
    logLevel: 'warning',
  });

  const copied = new Set();
  for (const name of names) copyTypes(root, `${name}/index`, copied);
}

function readManifest(root) {
  return JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
}

/** Copies a module's declarations and all that they import, with relative paths between them. */
function copyTypes(root, module, copied) {
  if (copied.has(module)) return;
  copied.add(module);
  const source = readFileSync(
    join(root, 'packages', `${module.replace('/', '/dist/')}.d.ts`),
    'utf8',
  );

  const specifiers = /(?<=(?:from|import) ?\(?["'])(?:@causeline\/|\.\.?\/)[^"']+/g;
  const rewritten = source.replace(specifiers, (specifier) => {
    const [, name, entry = 'index'] = specifier.split('/');
    const target = specifier.startsWith('@')
      ? `${name}/${entry}`
      : posix.join(posix.dirname(module), specifier.replace(/\.js$/, ''));
    copyTypes(root, target, copied);
    return `./${posix.relative(posix.dirname(module), target)}.js`.replace(/^\.\/\.\./, '..');
  });

  const file = join(root, 'dist/types', `${module}.d.ts`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, rewritten);
}
