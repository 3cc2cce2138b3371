// A `try` is a block, so a `const` inside it is no longer a variable of its function, which is the
// only kind that Sentry's `includeLocalVariables` reads. A `var` still is. This finds where the two
// mean the same.

import type { BlockStatement, Node, VariableDeclaration } from '@babel/types';
import { childrenOf, withoutLabels } from './syntax.js';

const LITERAL = /^(?:Boolean|Null|Numeric|String)Literal$/;

/**
 * The `let` and `const` declarations of a function's body that could be written `var`: nothing can
 * read their names too early, or assign to a constant. Names are not resolved, so a namesake counts.
 */
export function hoistableIn({ body }: BlockStatement): VariableDeclaration[] {
  if (!body.some(isLetOrConst)) return [];
  const nodes = codeIn(body);
  if (nodes.some((node) => variableOf(node) === 'eval')) return [];
  const assigned = new Set(nodes.flatMap(targetsOf).flatMap(bindingsOf).map(variableOf));
  // In sloppy mode, a function in a block assigns to a `var` of its name.
  const mentioned = new Set(['arguments', ...nodes.filter(isDeclaredFunction).map(declaredName)]);

  // A declared function can run before its place, but not before something has named it.
  const uncalled = new Map<string | undefined, Node[]>();
  for (const node of body.map(withoutLabels).filter(isDeclaredFunction)) {
    uncalled.set(declaredName(node), [...(uncalled.get(declaredName(node)) ?? []), node]);
  }
  function mention(code: readonly Node[]): void {
    for (const name of code.map(variableOf)) {
      mentioned.add(name);
      const called = uncalled.get(name);
      if (called && uncalled.delete(name)) mention(codeIn(called));
    }
  }
  // `arguments` can name one too, where it has a parameter's name.
  if (nodes.some((node) => variableOf(node) === 'arguments'))
    mention(codeIn([...uncalled.values()].flat()));

  // esbuild inlines the constants that a function opens with, and nothing in them can fail.
  const rest = body.slice(body.findIndex((statement) => !isLiteralConstant(statement)));
  return rest.filter((statement): statement is VariableDeclaration => {
    if (!isLetOrConst(statement)) {
      if (!isDeclaredFunction(statement)) mention(codeIn([statement]));
      return false;
    }
    const verdicts = statement.declarations.map((declarator) => {
      const bindings = bindingsOf(declarator.id);
      mention(codeIn([declarator]).filter((node) => !bindings.includes(node)));
      return bindings
        .map(variableOf)
        .every((name) => !mentioned.has(name) && (statement.kind === 'let' || !assigned.has(name)));
    });
    return verdicts.every(Boolean);
  });
}

function isLetOrConst(node: Node): node is VariableDeclaration {
  return node.type === 'VariableDeclaration' && /^(?:let|const)$/.test(node.kind) && !node.declare;
}

function isLiteralConstant(node: Node): boolean {
  const isConstant = isLetOrConst(node) && node.kind === 'const';
  return (
    isConstant &&
    node.declarations.every(({ id, init }) => variableOf(id) && LITERAL.test(init?.type ?? ''))
  );
}

function isDeclaredFunction({ type }: Node): boolean {
  return type === 'FunctionDeclaration';
}

function declaredName(node: Node): string | undefined {
  return 'id' in node && node.id ? variableOf(node.id) : undefined;
}

function variableOf(node: Node): string | undefined {
  return node.type === 'Identifier' || node.type === 'JSXIdentifier' ? node.name : undefined;
}

/** Some nodes and all below them, but for the names of properties. */
function codeIn(roots: readonly Node[]): Node[] {
  const nodes = [...roots];
  for (const node of nodes) {
    const { key, property, computed, shorthand } = node as Partial<Record<string, unknown>> & Node;
    const label = computed ? undefined : (key ?? property);
    // Some parsers give the `a` of `{ a }` as one node, and others as two.
    if (shorthand && node.type === 'ObjectProperty') nodes.push(node.value);
    else for (const child of childrenOf(node)) if (child !== label) nodes.push(child);
  }
  return nodes;
}

/** What a node assigns to. */
function targetsOf(node: Node): Node[] {
  if (node.type === 'UpdateExpression') return [node.argument];
  return /^(?:AssignmentExpression|For(?:In|Of)Statement)$/.test(node.type) && 'left' in node
    ? [node.left]
    : [];
}

/** The variables that a pattern writes: `a` and `c` in `{ a, b: [c = d], e: f.g }`. */
function bindingsOf(node: Node): Node[] {
  if (node.type === 'Identifier') return [node];
  if (node.type === 'ObjectProperty') return bindingsOf(node.value);
  if (node.type === 'AssignmentPattern') return bindingsOf(node.left);
  if (node.type === 'RestElement') return bindingsOf(node.argument);
  if (node.type.endsWith('Pattern')) return childrenOf(node).flatMap(bindingsOf);
  // `(a)`, `a!`, `a as Cart`
  return 'expression' in node && typeof node.expression === 'object'
    ? bindingsOf(node.expression)
    : [];
}
