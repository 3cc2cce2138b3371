// `@causeline/core/for-hosts`: what a host needs to start a reporter and to tell it what happens.

export { walk } from './chain/walk.js';
export { useFullOutput } from './format/full-output.js';
export { currentScope, scopes } from './global/scopes.js';
export { isPlainPromise } from './global/with-scope.js';
export { isAppFrame } from './model/frame.js';
export { type Call, type CallFields, useCalls } from './model/call.js';
export { type OpenScope, isWithin } from './model/scope.js';
export { shared } from './global/shared.js';
export { type ExitFlush, createExitFlush } from './lifecycle/at-exit/exit-flush.js';
export type { Posted, Poster, Posting } from './lifecycle/at-exit/poster.js';
export { waitsWhenIdle } from './reporter/idle.js';
export type { Lifecycle } from './lifecycle/lifecycle.js';
export { type SdkRequests, sdkOf } from './model/sdk-members.js';
export { readTags } from './pipeline/build/build.js';
export { flatScopeOf, readScope } from './pipeline/build/scope.js';
export { type Around, SEND_TIMEOUT_MS } from './pipeline/deliver/attempt.js';
export type { OutboxCaps } from './pipeline/outbox/caps.js';
export type { Eventually, Store, StoreEntry } from './pipeline/outbox/store.js';
export { useEveryReader } from './readers/every.js';
export type { Reporter } from './reporter/host.js';
export { makeObservable } from './reporter/observable.js';
export { type CoreOptions, coreRules } from './reporter/options.js';
export { createReporter } from './reporter/reporter.js';
export { start } from './reporter/start.js';
export { parseFrame, stackLinesOf } from './stack/parse.js';
export { networkProblemOf } from './pipeline/deliver/network-problem.js';
