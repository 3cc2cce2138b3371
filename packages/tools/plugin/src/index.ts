export { awaitTraces } from './bundlers.js';
export type { AwaitTracesOptions } from './files.js';
