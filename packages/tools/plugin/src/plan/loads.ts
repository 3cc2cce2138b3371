// A bundler reads `import()` and `require()` by the code around them. It shakes a module by the
// pattern that takes it apart, and inside a `try` it lets a missing module pass.

import type { Node } from '@babel/types';
import { childrenOf, identifierOf, isFunction, ownNodes } from './syntax.js';

/** Whether a `try` around this code would make an `import()` or a `require()` optional. */
export function needsModule(node: Node): boolean {
  if (isImport(node) || isRequire(node)) return true;
  if (isFunction(node)) return false;
  const optional = node.type === 'TryStatement' && node.handler ? node.block : undefined;
  return childrenOf(node).some((child) => child !== optional && needsModule(child));
}

export function holdsImport(node: Node): boolean {
  return ownNodes(node).some(isImport);
}

export function isRequire(node: Node): boolean {
  if (node.type !== 'CallExpression') return false;
  const { callee } = node;
  return identifierOf(callee.type === 'MemberExpression' ? callee.object : callee) === 'require';
}

function isImport({ type }: Node): boolean {
  return type === 'Import' || type === 'ImportExpression';
}
