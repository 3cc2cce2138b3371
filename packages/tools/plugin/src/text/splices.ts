import type { VariableDeclaration } from '@babel/types';
import type { Edit } from '../plan/plan.js';
import type { Positions } from './positions.js';

/** Text to put at an offset of the source, in place of `removed` characters. */
export type Splice = readonly [at: number, text: string, removed?: number];

/** In the order of the text. Where several meet, inner edits close first and open last. */
export function splicesOf(edits: readonly Edit[], positions: Positions): Splice[] {
  const openings = edits.map((edit): Splice => [positions.around(edit)[0], edit.around[0]]);
  const closings = edits.map((edit): Splice => [positions.around(edit)[1], edit.around[1]]);
  const hoisted = edits.flatMap((edit) => edit.hoisted ?? []) as VariableDeclaration[];
  const keywords = hoisted.map(({ start, kind }): Splice => [
    start ?? 0,
    'var'.padEnd(kind.length),
    kind.length,
  ]);
  return [...closings, ...openings.reverse(), ...keywords]
    .filter(([, text]) => text !== '')
    .sort(([one], [other]) => one - other);
}

export function spliced(source: string, splices: readonly Splice[]): string {
  let code = '';
  let done = 0;
  for (const [at, text, removed = 0] of splices) {
    code += source.slice(done, at) + text;
    done = at + removed;
  }
  return code + source.slice(done);
}
