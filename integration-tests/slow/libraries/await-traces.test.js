// The same failures with the await transform on, with no build and in a minified bundle.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { parse } from '@babel/parser';
import { awaitTraces } from 'causeline/plugin';
import { EXPECTED } from './expected.js';
import { bundleApp, runApp } from './run.js';
import { startServers } from './servers/index.js';

const script = await bundleApp({
  name: 'traced',
  sourcemap: true,
  plugins: [awaitTraces.esbuild()],
});
const servers = await startServers();
const [plain, preloaded, bundled] = await Promise.all([
  runApp(servers),
  runApp(servers, { flags: ['--import', 'causeline/await-traces'] }),
  runApp(servers, { script }),
]).finally(servers.close);

const map = new SourceMap(JSON.parse(readFileSync(`${script}.map`, 'utf8')));
function throughMap({ file, line, column }) {
  if (!file?.endsWith('traced/app.js')) return {};
  const { originalSource, originalLine } = map.findEntry(line - 1, column - 1);
  return { file: originalSource, line: originalLine + 1 };
}

/** For each failure, its file and the lines of its function, and whether that function waits. */
const SOURCES = Object.fromEntries(
  ['http', 'sql', 'stores', 'validation', 'rpc', 'services', 'processes', 'results'].flatMap(
    (name) => {
      const text = readFileSync(join(import.meta.dirname, `failures/${name}.js`), 'utf8');
      const { body } = parse(text, { sourceType: 'module' }).program;
      const { properties } = body.find(
        ({ type }) => type === 'ExportDefaultDeclaration',
      ).declaration;
      return properties.map(({ key, loc, start, end }) => [
        key.name ?? key.value,
        { file: `failures/${name}.js`, loc, waits: /\bawait\b/.test(text.slice(start, end)) },
      ]);
    },
  ),
);

const reportsOf = (library, { reports }) => reports.filter(({ tags }) => tags.library === library);

/** How many of a link's frames are in the function that made the library fail. */
function framesInApp(library, { frames }, resolve = (frame) => frame) {
  const { file, loc } = SOURCES[library];
  return frames
    .map(resolve)
    .filter(
      (frame) =>
        frame.file?.endsWith(file) && frame.line >= loc.start.line && frame.line <= loc.end.line,
    ).length;
}

const awaited = Object.keys(EXPECTED).filter((library) => SOURCES[library].waits);

test('without the transform, many awaited failures name no line of the app', (t) => {
  const lost = awaited.filter((library) =>
    reportsOf(library, plain)[0].links.every((link) => framesInApp(library, link) === 0),
  );
  t.diagnostic(`${lost.length} of ${awaited.length}: ${lost.join('; ')}`);
  assert.ok(lost.length >= 10);
});

for (const [form, run, resolve] of [
  ['with no build', preloaded],
  ['bundled', bundled, throughMap],
]) {
  for (const library of Object.keys(EXPECTED)) {
    describe(`${library}, ${form}`, () => {
      const [first, repeat, other] = reportsOf(library, run);

      if (awaited.includes(library)) {
        test("names the app's line, and repeats no frame", () => {
          const given = framesInApp(library, reportsOf(library, plain)[0].links[0]);
          const texts = JSON.stringify(first.links[0].frames.map(({ text }) => text));
          assert.equal(framesInApp(library, first.links[0], resolve), Math.max(given, 1), texts);
        });
      }

      test('shares its group with a repeat, and not with another failure', () => {
        assert.equal(repeat.group, first.group);
        assert.notEqual(other.group, first.group);
      });
    });
  }
}
