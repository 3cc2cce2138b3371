// `@causeline/core/for-cli`: what the `causeline` command needs to read the outbox and to watch a report.

export { renderChain } from './format/render.js';
export { runningReporter } from './global/shared.js';
export { type Frame, locationOf } from './model/frame.js';
export { factsOf } from './model/report.js';
export { headlineOf } from './pipeline/build/headline.js';
export { NO_ANSWER, type Result } from './pipeline/deliver/diagnostics.js';
export { type StoredReport, decode, parseName } from './pipeline/outbox/record.js';
export type { Observable } from './reporter/observable.js';
export { parseFrame } from './stack/parse.js';
