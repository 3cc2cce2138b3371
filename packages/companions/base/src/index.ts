export { type AsyncDisposes, type Disposes, makeDisposable } from './disposable.js';
export { isFailedResult } from './failed-result.js';
export { LoopGuard } from './loop-guard.js';
export { markWrapper } from './wrapper.js';
