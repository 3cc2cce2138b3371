import { report } from './report.js';
import { UNKNOWN_FAILURES } from './failures/unknown/index.js';

await report(UNKNOWN_FAILURES);
