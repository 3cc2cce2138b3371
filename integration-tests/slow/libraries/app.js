import { report } from './report.js';
import { FAILURES } from './failures/index.js';

await report(FAILURES);
