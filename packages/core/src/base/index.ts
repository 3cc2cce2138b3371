// `@causeline/core/base`: small general functions that know nothing of reports. Any package may use them.

export { IS_BRIEF } from './brief.js';
export {
  BOOLEAN,
  FUNCTION,
  OBJECT,
  type Rule,
  type Rules,
  TEXT,
  checkOptions,
  feature,
  listOf,
  wholeNumber,
} from './check-options.js';
export {
  get,
  getText,
  hasOwn,
  isClass,
  isError,
  isObject,
  isOpaque,
  isThenable,
  safely,
} from './inspect.js';
export { type JsonObject, byteLength, compact, exceeds, put } from './json.js';
export { last } from './lists.js';
export { memoizeWith } from './memoize.js';
export {
  MAX_TIMER_MS,
  currentPage,
  holdUntil,
  inDevelopment,
  later,
  randomId,
  sleep,
} from './platform.js';
export { IS_PAGE } from './target.js';
export { cut, digest, oneLine, plural } from './text.js';
