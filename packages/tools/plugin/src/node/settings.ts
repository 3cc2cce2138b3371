import { attempt } from '../attempt.js';
import { modules, path } from '../builtins.js';
import { packageOf } from '../files.js';
import { cacheFolder } from './cache.js';
import { type Tally, createTally } from './tally.js';

/** What the preload finds out at the start. It is plain data, as the hooks' thread gets a copy. */
export interface Settings {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  /** The entry's own package, if that is installed in `node_modules`. */
  readonly app: string | undefined;
  readonly cache: string | undefined;
  readonly tally: Tally;
}

/** A preload takes no arguments, so its options are in the environment. */
export function readSettings(): Settings {
  const [, entry] = process.argv;
  // As Node does, this follows the link in `.bin`, and finds a folder's main file.
  const file =
    entry && attempt(() => modules.createRequire(import.meta.url).resolve(path.resolve(entry)));
  return {
    include: listIn('CAUSELINE_TRACE_INCLUDE'),
    exclude: listIn('CAUSELINE_TRACE_EXCLUDE'),
    app: file && packageOf(file),
    cache: cacheFolder(process),
    tally: createTally(),
  };
}

/** Whether Node or a debugger would read a source map now. */
export function readsMaps(): boolean {
  return (
    process.sourceMapsEnabled || !!attempt(() => process.getBuiltinModule('node:inspector').url())
  );
}

/** Node's coverage counts by offsets in the code that ran, and would count the added branches too. */
export function measuresCoverage({ env, execArgv }: NodeJS.Process): boolean {
  return !!env['NODE_V8_COVERAGE'] || execArgv.includes('--experimental-test-coverage');
}

function listIn(variable: string): string[] {
  const parts = (process.env[variable] ?? '').split(',').flatMap((part) => part.trim() || []);
  if (!parts.some((part) => part.includes('*'))) return parts;
  throw new TypeError(
    `Causeline await-traces: ${variable} must be package names or parts of paths, with commas between them and no glob.`,
  );
}
