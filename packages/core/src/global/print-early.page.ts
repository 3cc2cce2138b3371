import { platform } from '../base/platform.js';
import type * as full from './print-early.js';

/** A browser shows an error by itself, so nothing that reads a chain is loaded before `init`. */
export const printEarly: typeof full.printEarly = (thrown) => platform.console.error(thrown);
