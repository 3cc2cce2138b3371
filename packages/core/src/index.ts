export { findCause, rootCause } from './chain/causes.js';
export type { Link } from './model/link.js';
export { type ReadOptions, readChain } from './chain/read.js';
export { type SerializedError, deserializeError, serializeError } from './chain/serialize.js';
export type {
  Adapter,
  AdapterTools,
  ExitRequest,
  Outcome,
  Problem,
  Redactor,
} from './model/adapter.js';
export { consoleAdapter } from './pipeline/deliver/console.js';
export { chainCauses } from './format/chain-causes.js';
export { type FormatOptions, formatError, printError } from './format/format-error.js';
export type { Json } from './base/json.js';
export { capture, flush } from './global/capture.js';
export { setTags, setUser, withScope } from './global/with-scope.js';
export type { CaptureOptions, Level, Report } from './model/report.js';
export type { Causeline } from './reporter/start.js';
export type { Frame } from './model/frame.js';
export { type TraceOptions, trace } from './traceable/trace.js';
export {
  type Traceable,
  TraceableError,
  TraceableException,
  type TraceableOptions,
  isTraceable,
} from './traceable/traceable.js';
