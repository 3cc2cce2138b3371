// Questions about a syntax tree in Babel's format. Nothing here needs Babel at run time.

import type { BlockStatement, Function as FunctionNode, Node, Statement } from '@babel/types';

const NOT_CHILDREN = new Set([
  'loc',
  'extra',
  'parent',
  'leadingComments',
  'innerComments',
  'trailingComments',
]);

const FUNCTION =
  /^(?:Function(?:Declaration|Expression)|ArrowFunctionExpression|(?:Object|Class|ClassPrivate)Method)$/;

/** Syntax that runs code of its own. A block with none of it can only throw for a missing variable. */
const MAY_THROW =
  /^(?:Throw|ForOf|Await|Yield|New|Tagged|Spread|JSX)|(?:Call|Member)Expression$|Pattern$/;

export function isNode(value: unknown): value is Node {
  return typeof (value as Node | undefined)?.type === 'string';
}

export function isChildKey(key: string): boolean {
  return !NOT_CHILDREN.has(key);
}

export function isFunction(node: Node): node is FunctionNode {
  return FUNCTION.test(node.type);
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key in node) {
    const value: unknown = node[key as keyof Node];
    if (typeof value !== 'object' || !isChildKey(key)) continue;
    if (isNode(value)) children.push(value);
    else if (Array.isArray(value)) for (const item of value) if (isNode(item)) children.push(item);
  }
  return children;
}

/** A node and all below it. The functions among them are listed, and not entered. */
export function ownNodes(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) {
    if (!isFunction(node)) for (const child of childrenOf(node)) nodes.push(child);
  }
  return nodes;
}

export function mayThrow(block: Node): boolean {
  return ownNodes(block).some(({ type }) => MAY_THROW.test(type));
}

/** Whether a statement declares something that would be out of sight if a block were put around it. */
export function isLexical(statement: Statement): boolean {
  const { type } = withoutLabels(statement);
  if (statement.type === 'VariableDeclaration') return statement.kind !== 'var';
  return !type.endsWith('Statement');
}

export function withoutLabels(statement: Statement): Statement {
  return statement.type === 'LabeledStatement' ? withoutLabels(statement.body) : statement;
}

/** The statements that are a node's own children. */
export function statementsOf(node: Node): Statement[] {
  if (node.type === 'SwitchCase') return node.consequent;
  if (node.type === 'IfStatement')
    return [node.consequent, node.alternate].filter(isNode) as Statement[];
  if (hasList(node)) return (node as BlockStatement).body;
  return node.type.endsWith('Statement') && 'body' in node ? [node.body as Statement] : [];
}

export function hasList({ type }: Node): boolean {
  return /^(?:BlockStatement|SwitchCase|StaticBlock|TSModuleBlock)$/.test(type);
}

/** The statements that can run straight after a statement's head, each with whether it is in a list. */
export function branchesOf(node: Statement): [Statement, boolean][] {
  return node.type === 'SwitchStatement'
    ? node.cases.flatMap(({ consequent: [first] }) => (first ? [[first, true]] : []))
    : statementsOf(node).map((branch) => [branch, false]);
}

/** A node's offset in its file. Hermes' parser gives a `range`. */
export function startOf({ start, range }: Node): number {
  return start ?? range?.[0] ?? 0;
}

/** A node's length in characters. */
export function sizeOf(node: Node): number {
  return (node.end ?? node.range?.[1] ?? 0) - startOf(node);
}

export function identifierOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'PrivateName') return `#${node.id.name}`;
  return node?.type === 'Identifier' ? node.name : undefined;
}
