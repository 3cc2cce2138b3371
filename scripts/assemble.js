// Joins the workspaces into `dist`, the one package that users install. Nothing in it may name a
// workspace, since no registry has them.

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rolldown } from 'rolldown';
import { dts } from 'rolldown-plugin-dts';
import { arrowFunctions } from './arrow-functions.js';
import { awaitTraces } from './await-traces.js';
import { briefWarnings } from './brief-warnings.js';
import { ENTRIES, NEVER_BUNDLED, TYPES_ONLY } from './entries.js';
import { inlineConstants } from './inline-constants.js';
import { OLDEST_SYNTAX, oldestSyntax } from './oldest-syntax.js';
import { onDemand } from './on-demand.js';
import { pageVariants } from './page-variants.js';
import { addPrivateCopies } from './private-copies.js';
import { shortNames } from './short-names.js';

/** Folds constants, which esbuild would leave in a page. Names, lines and statements stay. */
const MINIFY = {
  compress: {
    target: OLDEST_SYNTAX,
    joinVars: false,
    sequences: false,
    keepNames: { function: false, class: true },
  },
  mangle: false,
  codegen: { removeWhitespace: false },
};

/** One chunk loads several times faster than the dozen that each of these would be split into. */
const GROUPS = [
  { name: 'core', test: /packages[\\/]core[\\/]/ },
  // What the Node host shares with the watchdog and the command.
  {
    name: 'node',
    test: /hosts[\\/]node[\\/]src[\\/](?:store|post|process[\\/](?:wrap|passive|clock|signal-name))/,
  },
  {
    name: 'sentry',
    test: /adapters[\\/]sentry[\\/]src[\\/](?!(?:index|sentry|page|portable)\.ts)/,
  },
];

export async function assemble(root) {
  const dir = join(root, 'dist');
  const { peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const peers = new RegExp(`^(?:${Object.keys(peerDependencies).join('|')})(?:/|$)`);
  const common = {
    cwd: root,
    external: [/^node:/, peers],
    onwarn: fail,
    makeAbsoluteExternalsRelative: false,
  };
  const sources = Object.entries(ENTRIES).map(([name, path]) => [name, `packages/${path}`]);

  rmSync(dir, { recursive: true, force: true });
  await writeCode(common, sources, dir);
  await writeModules(common, sources, join(dir, 'modules'));
  addPrivateCopies(join(dir, 'modules'));
  await writeDeclarations(common, sources, dir);
}

/** A few large files: ES modules for whatever runs them as they are, and CommonJS for Jest and Metro. */
async function writeCode(common, sources, dir) {
  const input = Object.fromEntries(sources.filter(([name]) => !TYPES_ONLY.includes(name)));
  for (const [format, extension] of [
    ['esm', 'js'],
    ['cjs', 'cjs'],
  ]) {
    await write(
      // The `node` platform gives CommonJS its `import.meta.url`.
      {
        ...common,
        input,
        platform: format === 'cjs' ? 'node' : 'neutral',
        transform: { target: 'es2022' },
        optimization: { inlineConst: { mode: 'all' } },
        plugins: [siblingEntries(extension), onDemand(extension), oldestSyntax(), awaitTraces],
      },
      {
        dir,
        format,
        entryFileNames: `[name].${extension}`,
        chunkFileNames: `shared-[name].${extension}`,
        codeSplitting: { groups: GROUPS },
        // Jest has no `import()` without a flag.
        dynamicImportInCjs: false,
        exports: 'named',
        // Tooltips come from the declarations, and a debugger has the source maps.
        comments: { jsdoc: false },
        minify: MINIFY,
        sourcemap: true,
      },
    );
  }
}

/**
 * One file for each module, for bundlers. They put a file in one chunk as a whole, so with a shared
 * file, a page that imports `capture` would load all of Causeline before its first paint.
 */
async function writeModules(common, sources, dir) {
  const isBundled = ([name]) => ![...TYPES_ONLY, ...NEVER_BUNDLED].includes(name);
  const packages = join(common.cwd, 'packages');
  await write(
    {
      ...common,
      input: Object.fromEntries(sources.filter(isBundled)),
      platform: 'neutral',
      transform: { target: 'es2022' },
      optimization: { inlineConst: { mode: 'all' } },
      plugins: [
        oldestSyntax(),
        briefWarnings(),
        pageVariants(packages),
        inlineConstants,
        arrowFunctions,
        shortNames(common.cwd),
      ],
    },
    {
      dir,
      preserveModules: true,
      preserveModulesRoot: packages,
      comments: { jsdoc: false },
      minify: MINIFY,
      sourcemap: true,
    },
  );
}

/** One entry point reaches another by its file, which saves both a chunk to load. */
function siblingEntries(extension) {
  return {
    name: 'sibling entries',
    resolveId(specifier) {
      const name = specifier.replace('@causeline/', '');
      const isEntry = name !== specifier && name in ENTRIES;
      return isEntry ? { id: `./${name}.${extension}`, external: true } : null;
    },
  };
}

/** One set of declarations serves both module kinds, so that a class is one type in both. */
async function writeDeclarations(common, sources, dir) {
  const input = sources.map(([name, path]) => [
    name,
    path.replace('/src/', '/dist/').replace(/\.ts$/, '.d.ts'),
  ]);
  await write(
    {
      ...common,
      input: Object.fromEntries(input),
      plugins: [dts({ dtsInput: true, tsconfig: false })],
    },
    { dir, entryFileNames: '[name].d.cts', chunkFileNames: 'shared-[hash].d.cts' },
  );
  for (const [name] of sources) {
    // `export *` leaves out a default export, which only the Babel plugin has.
    const own = readFileSync(join(dir, `${name}.d.cts`), 'utf8');
    const text = / as default\b/.test(own) ? own : `export * from './${name}.cjs';\n`;
    writeFileSync(join(dir, `${name}.d.ts`), text);
  }
}

async function write(inputOptions, outputOptions) {
  const bundle = await rolldown(inputOptions);
  await bundle.write(outputOptions);
  await bundle.close();
}

function fail({ code, message }) {
  if (code !== 'PLUGIN_TIMINGS') throw new Error(message);
}
