// The module hook for a Node without `registerHooks`, which runs it on a thread of its own.

import type { InitializeHook, LoadHook } from 'node:module';
import { hasInputMap } from '../text/source-map.js';
import { type Load, createLoad, loadedWith } from './load.js';
import type { Settings } from './settings.js';

let transform: Load;

export const initialize: InitializeHook<Settings & { readsMaps: boolean }> = (settings) => {
  // This thread cannot see the app turn source maps on later, as one that has them may.
  transform = createLoad(settings, (source) => settings.readsMaps || hasInputMap(source));
};

// Node's own CommonJS comes with no source, and is compiled on the main thread.
export const load: LoadHook = async (url, context, nextLoad) =>
  loadedWith(transform, /^(?:module|commonjs)/, url, await nextLoad(url, context));
