export { type FailureOf, type Family, defineFailures } from './family.js';
export { createFailures } from './registry.js';
export type { CodedError, Descriptor, Failure, Failures, Registration } from './types.js';
