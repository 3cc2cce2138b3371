// `@causeline/core/for-integrations`: what a framework hook or the preload needs of the running reporter.

export { walk } from './chain/walk.js';
export { report } from './global/capture.js';
export { type SharedReporter, runningReporter } from './global/shared.js';
