// The module hook for ES modules. Node runs it on a thread of its own.

import { writeSync } from 'node:fs';
import type { LoadHook } from 'node:module';
import { createLoad } from './load.js';

// This thread's `process.stderr` goes through the main one, which may end before it is written.
const transform = createLoad((message) => void writeSync(2, `${message}\n`));

export const load: LoadHook = async (url, context, nextLoad) => {
  const loaded = await nextLoad(url, context);
  const { format, source } = loaded;
  // Node's own CommonJS comes with no source, and is compiled on the main thread.
  if (!source || !url.startsWith('file:') || !/^(?:module|commonjs)/.test(format ?? ''))
    return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  return { ...loaded, source: transform(text, url) };
};
