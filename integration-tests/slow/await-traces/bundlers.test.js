import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { awaitTraces } from 'causeline/plugin';
import * as esbuild from 'esbuild';
import { BUNDLERS } from './bundlers.js';
import { assertShop, folderWith, node, outputOf, through } from './shop.js';

const mapIn = (folder) => through(readFileSync(join(folder, 'out/app.mjs.map'), 'utf8'));

const TYPED = {
  'node_modules/driver/index.js': `import { send } from '../../store.js';
export async function run() {
  await send('SET');
}`,
  'typed.ts': `import { readChain } from 'causeline';
import { run } from 'driver';

interface Job {
  readonly id: number;
}

async function* steps<T>(job: T): AsyncGenerator<T> {
  yield job;
  await run();
}

try {
  for await (const job of steps<Job>({ id: 1 })) void job;
} catch (error) {
  console.log(JSON.stringify(readChain(error)[0].frames));
}`,
};

for (const [name, build] of Object.entries(BUNDLERS)) {
  await test(`${name}: a minified build's map leads to each await`, async () => {
    const folder = folderWith(name);

    assert.deepEqual(await build(folder, 'main.js'), []);
    assertShop(outputOf(node(folder, ['out/app.mjs'])), mapIn(folder));
  });

  for (const include of [undefined, 'driver']) {
    await test(`${name}: TypeScript and the top level, with include: ${include}`, async () => {
      const folder = folderWith(`${name}-typed`, TYPED);
      await build(folder, 'typed.ts', { include });

      const places = outputOf(node(folder, ['out/app.mjs']))
        .filter(({ text }) => text.startsWith('at async '))
        .map(mapIn(folder))
        .map(({ file, line }) => `${file.split('/').at(-1)}:${line}`);
      assert.deepEqual(places, [...(include ? ['index.js:3'] : []), 'typed.ts:10', 'typed.ts:14']);
    });
  }
}

await test('a file that only the bundler can parse is built, with one warning', async () => {
  // esbuild lets this early error pass.
  const folder = folderWith('odd', {
    'odd.ts': 'class A { abstract b(): void }\nconsole.log(await 1);',
  });

  const warnings = await BUNDLERS.esbuild(folder, 'odd.ts');

  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /^Causeline left .*odd\.ts without await traces/);
  assert.equal(outputOf(node(folder, ['out/app.mjs'])), 1);
});

await test("esbuild keeps the app's loaders, and the map of a file that was compiled before", async () => {
  const source =
    'type A = 1;\n\n\nexport async function f(): Promise<void> {\n  await Promise.reject({});\n}';
  const compiled = await esbuild.transform(source, {
    loader: 'ts',
    sourcemap: true,
    sourcefile: 'src/f.ts',
  });
  const folder = folderWith('compiled', {
    'f.js': `${compiled.code}//# sourceMappingURL=f.js.map`,
    'f.js.map': compiled.map,
    'view.js': `import { readChain } from 'causeline'; import { f } from './f.js';
      const h = (tag, props, child) => console.log(JSON.stringify(readChain(child)[0].frames));
      <p>{await f().catch((error) => error)}</p>;`,
  });
  await esbuild.build({
    entryPoints: [join(folder, 'view.js')],
    outfile: join(folder, 'out/app.mjs'),
    bundle: true,
    sourcemap: true,
    format: 'esm',
    jsxFactory: 'h',
    loader: { '.js': 'jsx' },
    plugins: [awaitTraces.esbuild()],
  });

  const [{ file, line }] = outputOf(node(folder, ['out/app.mjs'])).map(mapIn(folder));
  assert.match(`${file}:${line}`, /src\/f\.ts:5$/);
});

await test('esbuild leaves a script that is imported as text, and warns of a plugin that comes too late', async () => {
  const folder = folderWith('text', {
    'text.js': "import text from './wait.js' with { type: 'text' }; console.log(text);",
    'wait.js': 'await 1;',
  });
  const { outputFiles, warnings } = await esbuild.build({
    entryPoints: [join(folder, 'text.js')],
    bundle: true,
    write: false,
    logLevel: 'silent',
    plugins: [awaitTraces.esbuild(), { name: 'later', setup() {} }],
  });
  assert.match(outputFiles[0].text, /"await 1;"/);
  assert.match(warnings.map(({ text }) => text).join(), /List awaitTraces\.esbuild\(\) last/);
});
