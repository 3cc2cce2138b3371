// `@causeline/core/for-companions`: what a companion needs to read an error and to report one.

export { ownMessageOf, typeOf } from './chain/title.js';
export { walk } from './chain/walk.js';
export { report } from './global/capture.js';
export { type Watcher, watchReports } from './global/watch.js';
export { isMember, titleOf } from './model/link.js';
export {
  ORIGINAL,
  SUPERSEDES,
  TO_ERROR,
  WRAPS,
  originalOf,
  toError,
  unwrap,
} from './model/to-error.js';
export { startStackAt } from './stack/call-site.js';
export { parseFrame, stackLinesOf } from './stack/parse.js';
