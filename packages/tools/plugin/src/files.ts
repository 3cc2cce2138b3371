// Which files are transformed.

type Patterns = string | RegExp | readonly (string | RegExp)[];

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

const MODULES = '/node_modules/';

export type Verdict = 'wanted' | 'excluded' | 'dependency';

/** `app` is the folder of a package that counts as the app, though it lies in `node_modules`. */
export function verdictOn(
  file: string,
  { include = [], exclude = [] }: AwaitTracesOptions,
  app?: string,
): Verdict {
  const path = file.replaceAll('\\', '/');
  if (/\/causeline\/dist\//.test(path)) return 'dependency';
  if (matches(path, exclude, (part) => `/${path}/`.includes(part))) return 'excluded';
  const folder = packageOf(path);
  const isWanted =
    !folder || folder === app || matches(path, include, (part) => namesFile(part, `/${path}/`));
  return isWanted ? 'wanted' : 'dependency';
}

/** The folder of the installed package that a file belongs to, if it is in one. */
export function packageOf(file: string): string | undefined {
  return /^(?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file.replaceAll('\\', '/'))?.[0];
}

/** `/shop/` names the files of that package, and not of its dependencies or of `@acme/shop`. */
function namesFile(part: string, path: string): boolean {
  const start = path.lastIndexOf(part);
  const isInScope = /\/node_modules\/@[^/]+$/.test(path.slice(0, start));
  return start >= 0 && !isInScope && !path.includes(MODULES, start + part.length - 1);
}

function matches(path: string, patterns: Patterns, hasPart: (part: string) => boolean): boolean {
  return [patterns]
    .flat()
    .some((pattern) =>
      typeof pattern === 'string'
        ? hasPart(`/${pattern.replaceAll('\\', '/').replace(/^\.?\/|\/$/g, '')}/`)
        : path.search(pattern) !== -1,
    );
}
