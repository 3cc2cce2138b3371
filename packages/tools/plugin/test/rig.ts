import { runInThisContext } from 'node:vm';
import { readChain } from '@causeline/core';
import { install } from '../src/runtime/install.js';
import { transformText } from '../src/text/transform.js';

export const FILE = '/shop/app.js';

/** Rejects from a timer, with an error whose stack has no frame of the app. */
export const io = (error?) =>
  new Promise((_resolve, reject) => setTimeout(() => reject(error ?? new Error('refused'))));

export function transform(source, options = {}) {
  const warn = (message) => {
    throw new Error(message);
  };
  const given = { path: FILE, hasRuntime: true, nameInStack: FILE, warn, ...options };
  return transformText(source, given)?.code ?? source;
}

/** Transforms and runs the body of a function, and gives its result. Its first line is line 1. */
export function load(body, given = {}) {
  install();
  const scope = { io, ...given };
  const code = transform(`(function (${Object.keys(scope).join()}) {${body}\n})`);
  return runInThisContext(code, { filename: FILE })(...Object.values(scope));
}

/** What a function body throws, or rejects with. */
export async function failureOf(body, given?) {
  const outcome = await (async () => load(body, given))().then(
    () => undefined,
    (thrown) => ({ thrown }),
  );
  if (!outcome) throw new Error('It did not fail.');
  return outcome.thrown;
}

/** A link's frames in the app, as `function:line`. */
export const placesIn = ({ frames }) =>
  frames
    .filter(({ file }) => file === FILE)
    .map((frame) => `${frame.function ?? ''}:${frame.line}`);

export const awaitTraceOf = async (body, given?) =>
  placesIn(readChain(await failureOf(body, given))[0]);
