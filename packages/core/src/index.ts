export { findCause, rootCause } from './chain/causes.js';
export type { Link } from './chain/link.js';
export { type ReadOptions, readChain } from './chain/read.js';
export { type SerializedError, deserializeError, serializeError } from './chain/serialize.js';
export type { Adapter, AdapterTools, Outcome } from './deliver/adapter.js';
export { consoleAdapter } from './deliver/console.js';
export { chainCauses } from './format/chain-causes.js';
export { type FormatOptions, formatError, printError } from './format/format-error.js';
export type { Json } from './json.js';
export { capture, flush } from './reporter/capture.js';
export type { CaptureOptions, Level, Report } from './reporter/report.js';
export type { Causeline } from './reporter/start.js';
export type { Frame } from './stack/frame.js';
export { type TraceOptions, trace } from './traceable/trace.js';
export {
  type Traceable,
  TraceableError,
  TraceableException,
  type TraceableOptions,
  isTraceable,
} from './traceable/traceable.js';
