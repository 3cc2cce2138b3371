// `@causeline/core/for-integrations`: what a framework hook, a logger or the preload needs of the running reporter.

export { linksOf } from './chain/read.js';
export { walk } from './chain/walk.js';
export { report } from './global/capture.js';
export { type SharedReporter, announceHook, runningReporter } from './global/shared.js';
export { scopes } from './global/scopes.js';
export { addRoute, withRequest, withScope } from './global/with-scope.js';
export { watchReports } from './global/watch.js';
export { isAppFrame } from './model/frame.js';
export { TO_ERROR, toError } from './model/to-error.js';
export { type LearningRedactor, createRedactor } from './redact/redactor.js';
export { parseFrame, stackLinesOf } from './stack/parse.js';
export { warn } from './global/warn.js';
