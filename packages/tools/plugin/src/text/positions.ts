import type { Node } from '@babel/types';
import type { Edit } from '../plan/plan.js';
import type { Parsed } from './parse.js';

export type Range = readonly [start: number, end: number];

/** Where added code goes in a file's text. */
export interface Positions {
  /**
   * The end of the token before a statement. Code that is added there leaves the statement its
   * column, and the comments that tools read above it.
   */
  before(statement: Node): number;
  around(edit: Edit): Range;
}

export function positionsIn(source: string, { comments, interpreter }: Parsed): Positions {
  const commentStarts = new Map(comments?.map(({ start, end }) => [end, start]));
  const first = interpreter ? source.indexOf('\n') + 1 : 0;

  function before({ start }: Node): number {
    let position = start ?? 0;
    while (position > first) {
      const comment = commentStarts.get(position);
      if (comment === undefined && /\S/.test(source.charAt(position - 1))) break;
      position = comment ?? position - 1;
    }
    return position;
  }

  return {
    before,
    around: ({ kind, first, last }) => [
      kind === 'statements' ? before(first) : (first.start ?? 0),
      last.end ?? 0,
    ],
  };
}
