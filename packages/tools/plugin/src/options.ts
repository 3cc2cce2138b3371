import { type Rule, checkOptions } from '@causeline/core/base';
import { verdictOn } from './files.js';

export type Patterns = string | RegExp | readonly (string | RegExp)[];

/**
 * Which files are transformed: by default, all outside `node_modules`. A text matches whole parts of
 * a path, as `ioredis`, `@shop/db` or `src/legacy` do. A RegExp sees the path with forward slashes.
 */
export interface AwaitTracesOptions {
  /** Dependencies to transform as well, without their own. */
  readonly include?: Patterns | undefined;
  /** Files to leave alone. It wins over `include`. */
  readonly exclude?: Patterns | undefined;
}

const PATTERNS: Rule = [
  (value) => [value].flat().every((item) => item instanceof RegExp || isPathPart(item)),
  'a package name, a part of a path or a RegExp, or an array of those, and no glob',
];

/** Checks the options, and gives the test of whether a file is to be transformed. */
export function fileFilter(caller: string, options: AwaitTracesOptions): (path: string) => boolean {
  checkOptions<AwaitTracesOptions>(caller, options, { include: PATTERNS, exclude: PATTERNS });
  return (path) => verdictOn(path, options) === 'wanted';
}

function isPathPart(value: unknown): boolean {
  return typeof value === 'string' && value !== '' && !value.includes('*');
}
