// Bundles an app with Metro, compiles it with React Native's hermesc, and runs it on Hermes.
//
//   npm run test:metro

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Metro from 'metro';
import { composeSourceMaps } from 'metro-source-map';

const here = import.meta.dirname;
const folder = { linux: 'linux64-bin', darwin: 'osx-bin', win32: 'win64-bin' }[process.platform];
const HERMESC = join(here, '../node_modules/hermes-compiler/hermesc', folder, 'hermesc');
const HERMES = join(here, '../node_modules/hermes-engine-cli', folder, 'hermes');
const SYMBOLICATE = join(here, '../node_modules/.bin/metro-symbolicate');
const cwd = join(here, '.tmp');
mkdirSync(cwd, { recursive: true });

const config = await Metro.loadConfig({ cwd: here });
const run = (program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8' });

/** A release bundle, which leaves to the engine whatever syntax `profile` says that it has. */
async function bundle(name, profile) {
  const { code, map } = await Metro.runBuild(config, {
    entry: join(here, 'app.js'),
    platform: 'android',
    dev: false,
    minify: true,
    sourceMap: true,
    unstable_transformProfile: profile,
  });
  writeFileSync(join(cwd, name), code);
  writeFileSync(join(cwd, `${name}.map`), map);
  return JSON.parse(map).sources;
}

/** Maps a stack as a team does: with Metro's own program, and its map composed with that of Hermes. */
function symbolicate(stack) {
  const maps = ['app.js.map', 'app.hbc.map'].map((name) =>
    JSON.parse(readFileSync(join(cwd, name))),
  );
  writeFileSync(join(cwd, 'composed.map'), JSON.stringify(composeSourceMaps(maps)));
  return execFileSync(SYMBOLICATE, ['composed.map'], { cwd, input: stack, encoding: 'utf8' });
}

await test("Metro picks the React Native host, and today's hermesc compiles it", async () => {
  const sources = await bundle('current.js', 'hermes-stable');

  const entries = sources.flatMap(
    (path) => /causeline\/dist\/(?!shared-)([a-z-]+)\.cjs$/.exec(path)?.[1] ?? [],
  );
  assert.deepEqual(entries.toSorted(), ['crashlytics', 'react-native']);
  run(HERMESC, '-w', '-O', '-emit-binary', '-out', 'current.hbc', 'current.js');
});

await test('on Hermes, a rejection and a crash arrive whole and redacted, and map to the source', async () => {
  await bundle('app.js', 'default');
  // With a source map the bytecode has no lines, as in a release build, and frames give offsets.
  run(HERMES, '-w', '-O', '-output-source-map', '-emit-binary', '-out', 'app.hbc', 'app.js');
  const told = run(HERMES, 'app.hbc').trim().split('\n').map(JSON.parse);
  const all = (kind) => told.flatMap(([found, value]) => (found === kind ? [value] : []));

  assert.deepEqual([...all('warn'), ...all('error')], []);
  assert.deepEqual(told.at(-1), ['died', 'Could not pay']);
  assert.deepEqual(
    all('keys').map((keys) => `${keys['causeline.level']} ${keys['causeline.mechanism']}`),
    ['error unhandledRejection', 'fatal uncaughtException'],
  );

  const [rejection, crash, ...more] = all('record');
  assert.deepEqual(more, []);
  assert.equal(rejection.message, 'string: offline');
  assert.deepEqual(
    rejection.frames.slice(0, 2).map(({ fn }) => fn),
    ['string in TypeError: Nobody waited', 'Wrapped by: TypeError: Nobody waited'],
  );
  assert.deepEqual(
    all('keys').map((keys) => 'com.firebase.crashlytics.reactnative.fatal' in keys),
    [false, true],
  );
  assert.match(crash.message, /^TypeError: No way into postgres:\/\/app:.*@db\/main/);
  assert.ok(crash.frames.some(({ fn }) => fn === 'Wrapped by: TraceableError: Could not pay'));
  assert.equal(JSON.parse(all('keys')[1]['causeline.rootCause']).code, 'E_DB');
  assert.doesNotMatch(
    JSON.stringify([all('record'), all('keys'), all('log')]),
    /hunter2|abcdef123456|swordfish/,
  );

  const offsets = all('stack')[0].match(/(?<=\(address at ).*(?=\))/g);
  assert.deepEqual(
    crash.frames.slice(0, offsets.length).map(({ file }) => file),
    offsets,
  );

  const lines = crash.frames.map(({ fn, file }) => `    at ${fn} (${file})`);
  for (const stack of [[crash.message, ...lines].join('\n'), all('chained')[0]]) {
    const [root, wrapper] = symbolicate(stack).split(
      'at Wrapped by: TraceableError: Could not pay (null:null:null)',
    );
    const functionsIn = (mapped) => mapped.match(/(?<=metro\/app\.js:\d+:)\w+/g);
    assert.deepEqual(functionsIn(root), ['connect', 'pay', 'crash']);
    assert.deepEqual(functionsIn(wrapper), ['pay', 'crash']);
  }
});
