export { type CodedError, type FailureOf, type Family, defineFailures } from './family.js';
export { createFailures } from './registry.js';
export type { Descriptor, Failure, Failures, Registration } from './types.js';
