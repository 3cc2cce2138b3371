// Decides what to add to a file. `text/` writes a plan into source text, and `babel/` into a tree.

import type {
  BlockStatement,
  Function as FunctionNode,
  Node,
  Program,
  Statement,
  TryStatement,
} from '@babel/types';
import { nameOf } from './names.js';
import { type Scope, functionScope, loopLeftBy, operandOf, regionOf, within } from './scope.js';
import * as code from './snippets.js';
import * as syntax from './syntax.js';

/**
 * Code to put around a node. For a `block`, it goes inside the braces and after the directives.
 * For a `result`, it turns an arrow function's expression into a body.
 */
export interface Edit {
  readonly kind: 'expression' | 'statement' | 'block' | 'result';
  readonly node: Node;
  readonly around: code.Around;
}

export interface Plan {
  /** From the inside out. No edit holds a line break or removes anything. */
  readonly edits: readonly Edit[];
  readonly sites: readonly code.Site[];
}

/** With `file`, each site's position is written into the code. */
export function planEdits(program: Program, file?: string): Plan {
  const edits: Edit[] = [];
  const sites: code.Site[] = [];
  const ancestors: Node[] = [];

  function addSite(node: Node, scope: Scope): code.Site {
    const { line = 0, column = 0 } = node.loc?.start ?? {};
    const site = { id: sites.length + 1, node, place: file && `${file}:${line}:${column + 1}` };
    for (const list of [sites, scope.ofFunction, scope.ofStatement, scope.region?.sites]) {
      list?.push(site);
    }
    return site;
  }

  /** Without `isInList`, the statement stands where only one may, and so gets braces. */
  function wrap(node: Statement, before: string, after: string, isInList = false): void {
    const around: code.Around = isInList ? [before, after] : [`{${before}`, `${after}}`];
    edits.push({ kind: 'statement', node, around });
  }

  function visit(node: Node, scope: Scope): void {
    if (syntax.isFunction(node)) return visitFunction(node, scope);
    if (node.type === 'TryStatement') return visitTry(node, scope);
    const children = syntax.childrenOf(node);
    if (children.length === 0) return;
    const known = scope.ofStatement.length;
    const statements = new Set<Node>(syntax.statementsOf(node));
    ancestors.push(node);
    for (const child of children) {
      if (statements.has(child)) visitStatement(child as Statement, scope, syntax.hasList(node));
      else visit(child, scope);
    }
    ancestors.pop();

    const operand = operandOf(node, scope);
    if (!operand) return;
    const holdsSites = scope.ofStatement.length > known;
    const site = addSite(node, scope);
    const around = scope.region
      ? code.markOperand(site, holdsSites)
      : code.watchOperand(site, scope.name, syntax.sizeOf(node));
    edits.push({ kind: 'expression', node: operand, around });
  }

  /** Clears the site wherever control goes from a statement that waits, so a later throw is not laid to it. */
  function visitStatement(labelled: Statement, outer: Scope, isInList: boolean): void {
    const node = syntax.withoutLabels(labelled);
    const isForAwait = node.type === 'ForOfStatement' && node.await;
    const loop = isForAwait ? addSite(node, { ...outer, ofStatement: [] }) : undefined;
    const scope = within(labelled, outer, loop);
    visit(node, scope);

    // A `for await` waits each time that its body is left.
    const left = loopLeftBy(node, scope);
    if (left) wrap(labelled, code.setSite(left.id), '', isInList);
    if (!scope.region || (!loop && scope.ofStatement.length === 0)) return;
    const clear = code.setSite(0);
    const wait = loop ? code.setSite(loop.id) : '';
    for (const [branch, isListed] of syntax.branchesOf(node)) {
      wrap(branch, clear, wait && `;${wait}`, isListed);
    }
    const leaves = node.type === 'ReturnStatement' || node.type === 'ThrowStatement';
    if (!leaves) wrap(labelled, wait, `;${clear}`, isInList);
  }

  function visitFunction(node: FunctionNode, outer: Scope): void {
    const { body } = node;
    const name = node.async ? nameOf(node, ancestors) : '';
    const scope = functionScope(name, node.async, node.generator);
    ancestors.push(node);
    // A computed key or a decorator may wait, on behalf of the function outside.
    for (const child of syntax.childrenOf(node)) if (child !== body) visit(child, outer);
    if (body.type === 'BlockStatement' && node.async && syntax.dependsOnHoisting(node)) {
      visitOneByOne(body.body, scope);
    } else {
      const region = regionOf(body, scope, true);
      visit(body, { ...scope, region });
      const kind = body.type === 'BlockStatement' ? 'block' : 'result';
      if (scope.ofFunction.length > 0) edits.push({ kind, node: body, around: code.guard(region) });
    }
    ancestors.pop();
  }

  /** For a body that cannot go in one `try`. Its declarations stay as they are, and are watched. */
  function visitOneByOne(statements: readonly Statement[], scope: Scope): void {
    for (const statement of statements) {
      const region = syntax.isLexical(statement) ? undefined : regionOf(statement, scope, true);
      const known = scope.ofFunction.length;
      visitStatement(statement, { ...scope, region }, true);
      if (region && scope.ofFunction.length > known) wrap(statement, ...code.guard(region));
    }
  }

  /** An await is noted before the app's own `catch` or `finally` runs, since either may report or wait. */
  function visitTry(node: TryStatement, scope: Scope): void {
    const { block, handler, finalizer } = node;
    const needsContext = !!handler && block.body.length > 0 && syntax.mayThrow(handler.body);
    // Inside a `catch`, what this one catches was thrown while that one's error was being handled.
    guardBlock(block, scope, !!scope.caught && !!handler && syntax.mayThrow(block));
    if (handler?.param) visit(handler.param, scope);
    if (handler && !needsContext) guardBlock(handler.body, scope, false);
    if (handler && needsContext) {
      const depth = (scope.caught?.depth ?? 0) + 1;
      const caught = { depth, block: syntax.startOf(handler) };
      guardBlock(handler.body, { ...scope, caught }, true);
      if (handler.param?.type === 'Identifier') {
        const around = code.saveCaught(caught, handler.param.name);
        edits.push({ kind: 'block', node: handler.body, around });
      } else {
        edits.push({ kind: 'block', node: block, around: code.saveThrown(caught) });
        wrap(node, code.declareCaught(caught), '');
      }
    }
    if (finalizer) visit(finalizer, scope);
  }

  function guardBlock(block: BlockStatement, scope: Scope, notesContext: boolean): void {
    const region = regionOf(block, scope, false);
    visit(block, { ...scope, region });
    if (!notesContext && region.sites.length === 0) return;
    const around = code.guard(region, notesContext ? scope.caught : undefined);
    edits.push({ kind: 'block', node: block, around });
  }

  visitOneByOne(program.body, functionScope());
  return { edits, sites };
}
