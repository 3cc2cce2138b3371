// `import()` cannot finish once a process is ending, but `require` can load the same package.

import { parseFrame, stackLinesOf } from '@causeline/core/for-adapters';
import { node } from './node.js';

// () => import('@sentry/node')
const ONLY_IMPORTS = /^(?:async\s*)?\(\)\s*=>\s*import\((['"`])(@sentry\/[\w-]+)\1\)$/;

/**
 * Returns a function that `require`s what `source` would import, from the caller of `callee`.
 * Undefined if `source` does anything else, or if a bundler has rewritten it.
 */
export function requireFor(source: unknown, callee: object): (() => unknown) | undefined {
  const name = typeof source === 'function' && ONLY_IMPORTS.exec(source.toString())?.[2];
  if (!name) return undefined;
  const site = {};
  (Error as { captureStackTrace?(on: object, above: object): void }).captureStackTrace?.(
    site,
    callee,
  );
  return () => {
    const { file = '' } = parseFrame(stackLinesOf(site)[0] ?? '');
    return node().getBuiltinModule('node:module').createRequire(file)(name);
  };
}
