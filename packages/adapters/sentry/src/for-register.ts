// What the preload shares with this package. The published package does not export this entry.

export { createAdapter } from './adapter.js';
export { sendingAtExit } from './at-exit/adapter.js';
export { isSetUpHere } from './init-sdk.js';
export { nodeRuntime } from './runtimes/node.js';
