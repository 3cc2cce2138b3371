import { createRequire } from 'node:module';
import { join } from 'node:path';
import { awaitTraces } from 'causeline/plugin';
import * as esbuild from 'esbuild';
import MinimizerPlugin from 'minimizer-webpack-plugin';
import { rollup } from 'rollup';
import * as vite from 'vite';
import webpack from 'webpack';

const require = createRequire(import.meta.url);

const pluginFor = (bundler, options) => (options === false ? [] : [awaitTraces[bundler](options)]);

/** Each builds a folder's entry into `out/app.mjs` with a map, and gives its warnings. With `false` for options, it is the control. */
export const BUNDLERS = {
  async esbuild(folder, entry, options) {
    const { warnings } = await esbuild.build({
      entryPoints: [join(folder, entry)],
      outdir: join(folder, 'out'),
      entryNames: 'app',
      outExtension: { '.js': '.mjs' },
      splitting: true,
      bundle: true,
      minify: true,
      sourcemap: true,
      format: 'esm',
      logLevel: 'silent',
      plugins: pluginFor('esbuild', options),
    });
    return warnings.map(({ text }) => text);
  },

  async vite(folder, entry, options) {
    const warnings = [];
    await vite.build({
      root: folder,
      configFile: false,
      logLevel: 'silent',
      plugins: pluginFor('vite', options),
      build: {
        outDir: 'out',
        sourcemap: true,
        rolldownOptions: {
          input: join(folder, entry),
          output: { entryFileNames: 'app.mjs' },
          onwarn: ({ message }) => warnings.push(message),
        },
      },
    });
    return warnings;
  },

  async rollup(folder, entry, options) {
    const warnings = [];
    const resolve = {
      name: 'resolve',
      resolveId: (id) => (id === 'driver' ? join(folder, 'node_modules/driver/index.js') : null),
    };
    // Rollup has no compiler or minifier of its own.
    const compile = {
      name: 'compile',
      transform: (code, id) =>
        id.endsWith('.ts') ? esbuild.transform(code, { loader: 'ts', sourcemap: true }) : null,
      renderChunk: (code) => esbuild.transform(code, { minify: true, sourcemap: true }),
    };
    const bundle = await rollup({
      input: join(folder, entry),
      external: ['causeline'],
      plugins: [resolve, compile, ...pluginFor('rollup', options)],
      onwarn: ({ message }) => warnings.push(message),
    });
    await bundle.write({ dir: join(folder, 'out'), entryFileNames: 'app.mjs', sourcemap: true });
    return warnings;
  },

  webpack: (folder, entry, options, overrides) =>
    new Promise((resolve, reject) => {
      const config = {
        mode: 'production',
        target: 'node20',
        devtool: 'source-map',
        entry: join(folder, entry),
        externals: { causeline: 'import causeline' },
        output: { path: join(folder, 'out'), filename: 'app.mjs' },
        module: {
          rules: [
            {
              test: /\.ts$/,
              loader: require.resolve('esbuild-loader'),
              options: { target: 'esnext' },
            },
          ],
        },
        // This is Terser. The default of webpack 5.114 maps no code of a function that it inlines.
        optimization: { minimizer: [new MinimizerPlugin({ parallel: false })] },
        plugins: pluginFor('webpack', options),
      };
      webpack({ ...config, ...overrides }, (error, stats) => {
        if (error || stats.hasErrors()) reject(error ?? new Error(stats.toString('errors-only')));
        else resolve(stats.compilation.warnings.map(({ message }) => message));
      });
    }),
};
