import type { Node } from '@babel/types';
import { attempt } from '../attempt.js';
import { nameOf } from '../plan/names.js';
import { childrenOf, isFunction } from '../plan/syntax.js';
import { parse } from './parse.js';

/** The name of the function around a position, or an empty text. Lines count from 1, and columns from 0. */
export type NameAt = (line: number, column: number) => string;

/** It gives nothing for a source that is not JavaScript or TypeScript. */
export function functionNamesIn(source: string, path: string): NameAt | undefined {
  const program = attempt(() => parse(source, path));
  if (!program) return undefined;

  return (line, column) => {
    const isAfter = (point: { line: number; column: number }): boolean =>
      (point.line - line || point.column - column) > 0;
    const holds = ({ loc }: Node): boolean => !!loc && !isAfter(loc.start) && isAfter(loc.end);
    const ancestors: Node[] = [];
    let name = '';
    for (let node: Node | undefined = program; node; node = childrenOf(node).find(holds)) {
      if (isFunction(node)) name = nameOf(node, ancestors);
      ancestors.push(node);
    }
    return name;
  };
}
