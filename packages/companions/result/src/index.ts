export { all } from './all.js';
export { AsyncResult } from './async-result.js';
export { attempt } from './attempt.js';
export { gen } from './gen.js';
export { fail, isResult, ok } from './result.js';
export type { ErrorOf, Fail, Ok, Result, ValueOf } from './types.js';
