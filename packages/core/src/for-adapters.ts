// `@causeline/core/for-adapters`: pure functions of a report's data, which the built-in adapters and
// the vendor mocks share. The running reporter is reached only through `AdapterTools`.

export { fieldsOf, readData } from './chain/data.js';
export { fitData } from './chain/fit-data.js';
export { READ_RULES, readerFor } from './chain/read.js';
export { causesFirst, chainedStack, separator } from './format/chain-causes.js';
export { withNotes } from './format/notes.js';
export { locationOf } from './model/frame.js';
export { type Chain, rootOf, titleOf } from './model/link.js';
export { factsOf, isCrash } from './model/report.js';
export { headlineOf, titlesOf } from './pipeline/build/headline.js';
export { NO_ANSWER } from './pipeline/deliver/diagnostics.js';
export { networkProblemOf } from './pipeline/deliver/network-problem.js';
export { outcomeOfStatus } from './pipeline/deliver/retry.js';
export { withoutIds, withoutQuoted } from './readers/wording.js';
export { frameLine, parseFrame, stackLinesOf } from './stack/parse.js';
export { thrownOf } from './chain/carrier.js';
export { MASK } from './model/mask.js';
export { type Count, LEVELS } from './model/report.js';
export {
  type Failure,
  GO_FIRST,
  type MayGoFirst,
  type OtherRequest,
  type Prepared,
  type SdkFirst,
  type SdkTools,
} from './model/sdk-first.js';
export { idOf, nameOf } from './model/scope.js';
export { SDK, type SdkMembers, sdkRequestsIn } from './model/sdk-members.js';
export {
  DEFAULT_MAX,
  DEFAULT_WINDOW_MS,
  type Offer,
  createLimiter,
} from './pipeline/limit/limiter.js';
export { MAX_USERS } from './pipeline/limit/tally.js';
export type { LearningRedactor } from './redact/redactor.js';
