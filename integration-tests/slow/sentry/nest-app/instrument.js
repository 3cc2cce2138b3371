import * as Sentry from '@sentry/nestjs';
import { setUp } from '../set-up.js';

setUp(Sentry);
