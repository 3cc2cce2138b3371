import type { BlockStatement, ExpressionStatement, Node, Program, Statement } from '@babel/types';
import type { Edit, Plan } from '../plan/plan.js';
import { PROBE } from '../plan/snippets.js';
import { identifierOf, isChildKey, isNode } from '../plan/syntax.js';

export type Parse = (code: string) => Statement[];

const HOLE = '__causelineHole';

/**
 * A copy of a tree with a plan's edits made. Babel keeps what it knows of scopes by node, so with
 * every node new it keeps nothing that the edits have made wrong.
 */
export function rebuild(program: Program, { edits, sites }: Plan, parse: Parse): Program {
  const editsOf = new Map<Node, Edit[]>();
  for (const edit of edits) editsOf.set(edit.node, [...(editsOf.get(edit.node) ?? []), edit]);

  /** Parses a snippet, with `content` in its hole and each probe at its await. */
  function fill(snippet: string, content: Node[], isStatements: boolean): Node[] {
    const visit = (node: Node): Node[] => {
      const inner = isStatements && node.type === 'ExpressionStatement' ? node.expression : node;
      if (identifierOf(inner) === HOLE) return content;
      if (node.type === 'EmptyStatement') return [];
      const copy = mapChildren(node, visit);
      if (copy.type === 'CallExpression' && identifierOf(copy.callee) === PROBE) {
        const [id] = copy.arguments;
        const start = id?.type === 'NumericLiteral' && sites[id.value - 1]?.node.loc;
        // Engines differ on which part of a call they point at, so every part is placed.
        const loc = start && { ...start, end: start.start };
        if (loc) for (const part of [copy, copy.callee, id]) part.loc = loc;
      }
      return [copy];
    };
    return parse(snippet).flatMap(visit);
  }

  function apply(nodes: Node[], { kind, around: [before, after] }: Edit): Node[] {
    if (kind === 'statement') return fill(`${before}${HOLE};${after}`, nodes, true);
    if (kind === 'result') return fill(`{${before}return(${HOLE})${after}}`, nodes, false);
    if (kind === 'expression') {
      const [statement] = fill(`${before}${HOLE}${after}`, nodes, false);
      return [(statement as ExpressionStatement).expression];
    }
    const block = nodes[0] as BlockStatement;
    return [{ ...block, body: fill(`${before}${HOLE};${after}`, block.body, true) as Statement[] }];
  }

  function copy(node: Node): Node[] {
    const copied = mapChildren(node, copy);
    if (copied.type === 'ArrowFunctionExpression')
      copied.expression = copied.body.type !== 'BlockStatement';
    return (editsOf.get(node) ?? []).reduce(apply, [copied]);
  }

  return mapChildren(program, copy) as Program;
}

/** A copy of a node with each child replaced. Only a child in a list may be replaced by several. */
function mapChildren(node: Node, replace: (child: Node) => Node[]): Node {
  const copy: Record<string, unknown> = { ...node };
  for (const [key, value] of Object.entries(copy)) {
    if (!isChildKey(key)) continue;
    if (isNode(value)) copy[key] = replace(value)[0];
    else if (Array.isArray(value)) {
      copy[key] = value.flatMap((item: unknown) => (isNode(item) ? replace(item) : [item]));
    }
  }
  return copy as unknown as Node;
}
