// Each function makes one library fail. It takes `other`, which asks for a different failure from
// the same line, and `id`, which varies between repeats of the same failure.

import http from './http.js';
import processes from './processes.js';
import results from './results.js';
import rpc from './rpc.js';
import services from './services.js';
import sql from './sql.js';
import stores from './stores.js';
import validation from './validation.js';

export const FAILURES = {
  ...http,
  ...sql,
  ...stores,
  ...validation,
  ...rpc,
  ...services,
  ...processes,
  ...results,
};
