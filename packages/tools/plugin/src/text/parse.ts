import type { ParserOptions, ParserPlugin } from '@babel/parser';
import type { File, Program } from '@babel/types';
import { peer } from '../peers.js';

const OPTIONS: ParserOptions = {
  sourceType: 'unambiguous',
  // CommonJS allows these two at its top level.
  allowReturnOutsideFunction: true,
  allowNewTargetOutsideFunction: true,
  allowUndeclaredExports: true,
  // With these, a node's range takes in its brackets.
  createParenthesizedExpressions: true,
  attachComment: false,
};

const PROPOSALS: ParserPlugin[] = [
  'decoratorAutoAccessors',
  'explicitResourceManagement',
  'deprecatedImportAssert',
];

export type Parsed = Program & { readonly comments: File['comments'] };

/** Parses JavaScript or TypeScript, by the file's extension. It throws the first attempt's error. */
export function parse(source: string, path: string): Parsed {
  const language: ParserPlugin[] = /\.[cm]?ts$/.test(path)
    ? ['typescript']
    : path.endsWith('.tsx')
      ? ['typescript', 'jsx']
      : ['jsx'];
  const attempt = (decorators: ParserPlugin): Parsed => {
    const plugins = [...language, ...PROPOSALS, decorators];
    const { program, comments } = peer('@babel/parser').parse(source, { ...OPTIONS, plugins });
    return { ...program, comments };
  };

  // Each kind of decorator may stand where the other may not: on a parameter, or after `export`.
  try {
    return attempt('decorators-legacy');
  } catch (error) {
    try {
      return attempt('decorators');
    } catch {
      throw error;
    }
  }
}
