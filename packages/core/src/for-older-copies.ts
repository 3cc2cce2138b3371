// `@causeline/core/for-older-copies`: what an adapter needs when the `init` that starts it, or the
// adapter that it replaces, comes from a copy of 0.1.

export { redactorOf } from './global/redactor.js';
export { runningReporter } from './global/shared.js';
