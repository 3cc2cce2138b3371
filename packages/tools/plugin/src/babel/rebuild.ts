import type { ExpressionStatement, Node, Program, Statement } from '@babel/types';
import type { Edit, Plan } from '../plan/plan.js';
import { AT, PROBE } from '../plan/snippets.js';
import { identifierOf, isChildKey, isNode } from '../plan/syntax.js';

export type Parse = (code: string) => Statement[];

const HOLE = '__causelineHole';

/**
 * A copy of a tree with a plan's edits made. Babel keeps what it knows of scopes by node, so with
 * every node new it keeps nothing that the edits have made wrong.
 */
export function rebuild(program: Program, { edits, sites }: Plan, parse: Parse): Program {
  const editsOf = new Map<Node, Edit[]>();
  for (const edit of edits) editsOf.set(edit.last, [...(editsOf.get(edit.last) ?? []), edit]);
  const hoisted = new Set(edits.flatMap((edit) => edit.hoisted ?? []));

  /** Parses a snippet, with `content` in its hole and the code that names a site at that site. */
  function fill(snippet: string, content: Node[], isStatements: boolean): Node[] {
    const visit = (node: Node): Node[] => {
      const inner = isStatements && node.type === 'ExpressionStatement' ? node.expression : node;
      if (identifierOf(inner) === HOLE) return content;
      if (node.type === 'EmptyStatement') return [];
      const copy = mapChildren(node, (children) => children.flatMap(visit));
      const [name, id] = siteNamedBy(copy);
      const start = id?.type === 'NumericLiteral' && sites[id.value - 1]?.node.loc;
      // Engines differ on which part of a call they point at, so every part is placed.
      if (name && start)
        for (const part of [copy, name, id]) part.loc = { ...start, end: start.start };
      return [copy];
    };
    return parse(snippet).flatMap(visit);
  }

  function apply(nodes: Node[], { kind, around: [before, after] }: Edit): Node[] {
    if (kind === 'statements') return fill(`${before}${HOLE};${after}`, nodes, true);
    const filled = fill(`${before}${HOLE}${after}`, nodes, false);
    return kind === 'result' ? filled : [(filled[0] as ExpressionStatement).expression];
  }

  /** Copies siblings. An edit is made at its last node, and takes in what has been copied since its first. */
  function copyAll(siblings: Node[]): Node[] {
    const copies: Node[] = [];
    const starts = new Map<Node, number>();
    for (const node of siblings) {
      starts.set(node, copies.length);
      copies.push(copy(node));
      for (const edit of editsOf.get(node) ?? []) {
        copies.push(...apply(copies.splice(starts.get(edit.first) ?? 0), edit));
      }
    }
    return copies;
  }

  function copy(node: Node): Node {
    const copied = mapChildren(node, copyAll);
    if (copied.type === 'ArrowFunctionExpression')
      copied.expression = copied.body.type !== 'BlockStatement';
    if (copied.type === 'VariableDeclaration' && hoisted.has(node)) copied.kind = 'var';
    return copied;
  }

  return copy(program) as Program;
}

/** The two parts of `probe(1)` or `at = 1`. */
function siteNamedBy(node: Node): (Node | undefined)[] {
  if (node.type === 'CallExpression' && identifierOf(node.callee) === PROBE)
    return [node.callee, node.arguments[0]];
  const isSet = node.type === 'AssignmentExpression' && identifierOf(node.left) === AT;
  return isSet ? [node.left, node.right] : [];
}

/** A copy of a node with its children replaced. Only a list of them may change its length. */
function mapChildren(node: Node, replace: (siblings: Node[]) => Node[]): Node {
  const copy: Record<string, unknown> = { ...node };
  for (const [key, value] of Object.entries(copy)) {
    if (!isChildKey(key)) continue;
    if (isNode(value)) copy[key] = replace([value])[0];
    else if (Array.isArray(value)) {
      // Only an array's or a pattern's list has holes.
      copy[key] = value.every(isNode)
        ? replace(value)
        : value.flatMap((item: unknown) => (isNode(item) ? replace([item]) : [item]));
    }
  }
  return copy as unknown as Node;
}
