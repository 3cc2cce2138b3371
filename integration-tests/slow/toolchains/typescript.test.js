import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { ENTRIES, HERE, createApp } from './app.js';

const NODE_APP = `import { TraceableError, init, type InitOptions } from 'causeline';
  const options: InitOptions = { outbox: { directory: '.', maxReports: 5 } };
  init(options);
  export const error = new TraceableError('x');
  // @ts-expect-error
  init({ outbox: { directory: 1 } });`;

const OTHER_HOSTS = `import { init } from 'causeline';
  declare const store: { getAllKeys(): string[]; getString(key: string): string; set(key: string, value: string): void; remove(key: string): void };
  init({ keepNoise: true });
  init({ outbox: { store } });`;

const SAME_CLASS = `import type { TraceableError } from 'causeline';
  import { error } from './app.cjs';
  export const same: TraceableError = error;`;

const BOTH_KINDS = { 'app.mts': NODE_APP, 'app.cts': NODE_APP, 'same.mts': SAME_CLASS };
const ANY_HOST = { 'app.ts': NODE_APP, 'others.ts': OTHER_HOSTS };

const SETTINGS = [
  ['node10', 'commonjs', ANY_HOST],
  ['node10', 'esnext', ANY_HOST],
  ['node16', 'node16', BOTH_KINDS],
  ['nodenext', 'nodenext', BOTH_KINDS],
  ['bundler', 'esnext', { ...ANY_HOST, ...BOTH_KINDS }],
];

// These use `NoInfer`, which came with TypeScript 5.4.
const COMPANIONS = /result|failures|listenable|command|locator/;
const COMPILERS = {
  'typescript-5.0': ENTRIES.filter((entry) => !COMPANIONS.test(entry)),
  typescript: ENTRIES,
};

for (const [compiler, entries] of Object.entries(COMPILERS)) {
  const imports = entries
    .map((entry, index) => `export * as entry${index} from '${entry}';`)
    .join('\n');
  for (const [moduleResolution, module, sources] of SETTINGS) {
    const files = Object.fromEntries(
      Object.entries(sources).map(([name, source]) => [name, `${source}\n${imports}`]),
    );
    await test(`${compiler} resolves the types under ${moduleResolution}, as ${module}`, async (t) => {
      const compilerOptions = {
        strict: true,
        noEmit: true,
        target: 'es2021',
        types: [],
        module,
        moduleResolution,
      };
      const app = createApp(t, {
        ...files,
        'tsconfig.json': { compilerOptions, files: Object.keys(files) },
      });
      const { code, stdout } = await app.node(join(HERE, 'node_modules', compiler, 'bin/tsc'));
      assert.deepEqual({ code, stdout }, { code: 0, stdout: '' });
    });
  }
}
