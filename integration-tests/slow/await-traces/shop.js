// The small app in `shop`, and what its three failures must look like, whichever tool has built it.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { TraceMap, originalPositionFor } from '@jridgewell/trace-mapping';

export const SHOP = join(import.meta.dirname, 'shop');

/** A fresh folder with a copy of the shop, and with these files. */
export function folderWith(name, files = {}) {
  const folder = join(import.meta.dirname, '.tmp', name);
  rmSync(folder, { recursive: true, force: true });
  cpSync(SHOP, folder, { recursive: true });
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

export const PRELOAD = ['--import', 'causeline/await-traces'];

/** The environment of an app in this folder, which also holds its cache. */
export function envIn(folder, env = {}) {
  const { NODE_TEST_CONTEXT: _runner, ...inherited } = process.env;
  return { ...inherited, CAUSELINE_TRACE_CACHE: join(folder, 'cache'), ...env };
}

/** Runs Node to its end, and gives `{ status, stdout, stderr }`. */
export function node(cwd, args, env = {}, path = process.execPath) {
  return spawnSync(path, args, { cwd, encoding: 'utf8', env: envIn(cwd, env) });
}

/** The JSON that a run has printed, if it had nothing else to say. */
export function outputOf({ status, stdout, stderr }) {
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
  return JSON.parse(stdout);
}

/** `file:line` of the line that is marked with a function's name. */
export function lineOf(name) {
  return ['store.js', 'cart.js'].flatMap((file) => {
    const lines = readFileSync(join(SHOP, file), 'utf8').split('\n');
    const index = lines.findIndex((line) => line.endsWith(` // ${name}`));
    return index < 0 ? [] : [`${file}:${index + 1}`];
  })[0];
}

/** Resolves a frame as a vendor does with an uploaded map. A stack's columns start at 1. */
export function through(map, firstColumn = 1) {
  const parsed = new TraceMap(map);
  return ({ line, column }) => {
    const found = originalPositionFor(parsed, { line, column: column - firstColumn });
    return { file: found.source ?? '', line: found.line };
  };
}

/** Checks the serialized errors that the shop prints. */
export function assertShop([failed, denied, empty], resolve = (frame) => frame) {
  const placeOf = (frame) => {
    const { file, line } = frame.line ? resolve(frame) : {};
    return `${basename(file ?? '').replace(/\?.*/, '')}:${line}`;
  };
  assert.deepEqual(
    failed.links.map(({ source, message }) => [source, message]),
    [
      [undefined, 'Checkout failed'],
      ['context', 'Connection closed before GET'],
    ],
  );
  assert.deepEqual(
    failed.links[1].frames.slice(-3).map((frame) => [frame.function, placeOf(frame)]),
    ['query', 'Cart.load', 'checkout'].map((name) => [name, lineOf(name)]),
  );

  // Each of these is there once, whether or not the engine gave it.
  for (const [{ links }, names] of [
    [denied, ['authorize', 'refund']],
    [empty, ['validate', 'review']],
  ]) {
    const marked = names.map(lineOf);
    const places = links[0].frames.map(placeOf).filter((place) => marked.includes(place));
    assert.deepEqual(places, marked, JSON.stringify(links[0].frames.map(({ text }) => text)));
  }
}
