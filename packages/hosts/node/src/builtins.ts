// An `import` of a built-in evaluates all its lazy exports: for `node:fs`, that loads the streams.
// Asking for the modules this way halves the time that this package takes to load.

export const asyncHooks = process.getBuiltinModule('node:async_hooks');
export const channels = process.getBuiltinModule('node:diagnostics_channel');
export const events = process.getBuiltinModule('node:events');
export const fs = process.getBuiltinModule('node:fs');
export const os = process.getBuiltinModule('node:os');
export const path = process.getBuiltinModule('node:path');
export const util = process.getBuiltinModule('node:util');

/** Needed only for a crash or a worker, and the slowest of them to load. */
export function threads(): typeof import('node:worker_threads') {
  return process.getBuiltinModule('node:worker_threads');
}
