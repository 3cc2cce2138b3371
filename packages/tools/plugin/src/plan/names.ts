import type { Function as FunctionNode, Node } from '@babel/types';
import { identifierOf } from './syntax.js';

/** What a reader would call a function, given the nodes above it: `pay`, `Cart.pay`, or nothing. */
export function nameOf(node: FunctionNode, ancestors: readonly Node[]): string {
  // In a chunk, Rollup calls the second `pay` `pay$1`.
  return writtenNameOf(node, ancestors).replace(/\b\$\d+\b/g, '');
}

function writtenNameOf(node: FunctionNode, ancestors: readonly Node[]): string {
  if ('id' in node && node.id) return node.id.name;
  const [parent, , grandparent] = ancestors.filter(({ type }) => !isWrapper(type)).reverse();
  const isMethod = 'key' in node;
  const holder = isMethod ? node : parent;
  const name = holder && targetOf(holder);
  const owner = isMethod ? ancestors.at(-2) : grandparent;
  const isInClass = holder?.type.startsWith('Class') && owner && 'id' in owner;
  const className = isInClass ? identifierOf(owner.id) : undefined;
  return name && className ? `${className}.${name}` : (name ?? '');
}

/** `(f)`, `f as Handler`, `f satisfies Handler` */
function isWrapper(type: string): boolean {
  return /^(?:Parenthesized|TSAs|TSSatisfies|TypeCast)Expression$/.test(type);
}

function targetOf(node: Node): string | undefined {
  if ('computed' in node && node.computed) return undefined;
  if ('key' in node) return identifierOf(node.key);
  if (node.type === 'VariableDeclarator') return identifierOf(node.id);
  if (node.type !== 'AssignmentExpression' && node.type !== 'AssignmentPattern') return undefined;
  const { left } = node;
  return identifierOf(left.type === 'MemberExpression' && !left.computed ? left.property : left);
}
