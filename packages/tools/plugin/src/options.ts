import { type Rule, checkOptions } from '@causeline/core/base';
import { type AwaitTracesOptions, verdictOn } from './files.js';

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
