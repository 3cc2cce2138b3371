// When `assert(value)` fails, Node quotes the call. Node 20 looks for it in the file on disk, at the
// column where it ran, and later ones take it from the code that ran.

import type { CallExpression, Node, Program } from '@babel/types';
import type { Edit } from '../plan/plan.js';
import { childrenOf, identifierOf, ownNodes } from '../plan/syntax.js';
import type { Positions } from './positions.js';

const MODULE = /^(?:node:)?assert(?:\/strict)?$/;

/** The edits, without those of a function in which one would move such a call or add to it. */
export function sparingAsserts(
  edits: readonly Edit[],
  program: Program,
  positions: Positions,
): readonly Edit[] {
  const spans = quotedCalls(program).map(({ start, end, loc }) => ({
    from: (start ?? 0) - (loc?.start.column ?? 0),
    to: end ?? 0,
  }));
  const isQuoted = (at: number): boolean => spans.some(({ from, to }) => from <= at && at < to);
  const spared = new Set(
    edits
      .filter((edit) =>
        positions.around(edit).some((at, side) => edit.around[side] && isQuoted(at)),
      )
      .map(({ owner }) => owner),
  );
  return edits.filter(({ owner }) => !spared.has(owner));
}

/** `assert(a)`, `assert.ok(a)` and `t.assert.ok(a)`, by whatever name the file has imported them. */
function quotedCalls(program: Program): CallExpression[] {
  const nodes: Node[] = [program];
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  const imports = nodes.filter(
    (node) =>
      (node.type === 'ImportDeclaration' || node.type === 'VariableDeclarator') &&
      ownNodes(node).some((part) => part.type === 'StringLiteral' && MODULE.test(part.value)),
  );
  const names = new Set(['assert', ...imports.flatMap(namesIn)]);
  names.delete('require');

  return nodes.filter((node): node is CallExpression => {
    if (node.type !== 'CallExpression' || node.arguments.length !== 1) return false;
    const path = namesIn(node.callee);
    const isOk = (name: string): boolean =>
      names.has(name) || /^(?:t|ok|strict|default)$/.test(name);
    return path.some((name) => names.has(name)) && path.every(isOk);
  });
}

function namesIn(node: Node): string[] {
  return ownNodes(node).flatMap((part) => identifierOf(part) ?? []);
}
