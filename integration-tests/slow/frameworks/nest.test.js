import { join } from 'node:path';
import { describeNest } from '../../frameworks/nest-suite.js';

describeNest('Nest 10', join(import.meta.dirname, 'apps/nest-10'));
// The release of nestjs-pino for Nest 12 needs Node 22.
describeNest('Nest 12', join(import.meta.dirname, 'apps/nest-12'), { hasPino: false });
