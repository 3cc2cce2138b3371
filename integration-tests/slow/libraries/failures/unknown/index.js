// Libraries that no reader was written for. Each function is like those of `../index.js`.

import bots from './bots.js';
import jobs from './jobs.js';
import logins from './logins.js';
import models from './models.js';
import parsers from './parsers.js';
import search from './search.js';

export const UNKNOWN_FAILURES = { ...parsers, ...bots, ...search, ...jobs, ...models, ...logins };
