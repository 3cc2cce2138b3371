// What the other packages share with core. The published package does not export this entry.

export { isClass } from './chain/causes.js';
export { fieldsOf, isOpaque, readData } from './chain/data.js';
export { fitData } from './chain/fit-data.js';
export { type Chain, rootOf } from './chain/link.js';
export { READ_RULES, linksOf } from './chain/read.js';
export { FOLLOWS, RETELLS, STANDS_FOR, TO_ERROR, originalOf, standIn } from './chain/stand-in.js';
export { ownMessageOf, titleOf, typeOf } from './chain/title.js';
export { isMember, walk } from './chain/walk.js';
export {
  BOOLEAN,
  FUNCTION,
  OBJECT,
  type Rule,
  type Rules,
  TEXT,
  checkOptions,
  listOf,
  wholeNumber,
} from './check-options.js';
export { outcomeOfStatus } from './deliver/answers.js';
export type { Around } from './deliver/attempt.js';
export { causesFirst, chainedStack } from './format/chain-causes.js';
export { withNotes } from './format/notes.js';
export { get, getText, isError, isObject, isThenable, safely } from './inspect.js';
export { type JsonObject, byteLength, compact, jsonBytes, put } from './json.js';
export { memoizeWith } from './memoize.js';
export type { OutboxCaps } from './outbox/caps.js';
export type { Eventually, Store, StoreEntry } from './outbox/store.js';
export { later, randomId } from './platform.js';
export { type Redactor, createRedactor } from './redact/redactor.js';
export { report } from './reporter/capture.js';
export { type CoreOptions, coreRules } from './reporter/options.js';
export { factsOf, isCrash } from './reporter/report.js';
export type { Reporter } from './reporter/reporter.js';
export { shared } from './reporter/shared.js';
export type { Origin } from './reporter/sight.js';
export { start } from './reporter/start.js';
export { type Watcher, watchReports } from './reporter/watch.js';
export { startStackAt } from './stack/call-site.js';
export { locationOf } from './stack/frame.js';
export { frameLine, parseFrame, stackLinesOf } from './stack/parse.js';
export { cut, digest, oneLine, plural } from './text.js';
