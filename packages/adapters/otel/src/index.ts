export { type OtelOptions, otel } from './otel.js';
export { redactingProcessor } from './redact/processor.js';
