// Decides what to add to a file. `text/` writes a plan into source text, and `babel/` into a tree.

import type {
  BlockStatement,
  Function as FunctionNode,
  Node,
  Program,
  Statement,
  TryStatement,
} from '@babel/types';
import { hoistableIn } from './hoisting.js';
import { holdsImport, needsModule } from './loads.js';
import { nameOf } from './names.js';
import { type Scope, functionScope, loopLeftBy, operandOf, regionOf, within } from './scope.js';
import * as code from './snippets.js';
import * as syntax from './syntax.js';

/** Code to put around an expression, or around the statements from `first` to `last`. */
export interface Edit {
  /** A `result` turns an arrow function's expression into a body. */
  readonly kind: 'expression' | 'statements' | 'result';
  readonly first: Node;
  readonly last: Node;
  readonly around: code.Around;
  /** The function or the program. Its edits are made all together or not at all. */
  readonly owner: Node;
  /** The declarations among the statements, whose keyword becomes `var`. */
  readonly hoisted?: readonly Node[];
}

export interface Plan {
  /** From the inside out. No edit holds a line break. */
  readonly edits: readonly Edit[];
  readonly sites: readonly code.Site[];
}

export interface PlanOptions {
  /** No bundler will read the result. */
  readonly isFinal?: boolean | undefined;
  /** The file's name in a stack, if each site's position is to be written into the code. */
  readonly nameInStack?: string | undefined;
  /** A quick test that a function has nothing to edit, which spares the walk most of a file. */
  readonly isPlain?: (node: FunctionNode) => boolean;
}

export function planEdits(program: Program, options: PlanOptions = {}): Plan {
  const { isFinal, nameInStack, isPlain } = options;
  const edits: Edit[] = [];
  const sites: code.Site[] = [];
  const ancestors: Node[] = [];
  const hoistable = new Set<Node>();

  const fitsInTry = (node: Node): boolean => isFinal || !needsModule(node);

  function addSite(node: Node, scope: Scope): code.Site {
    const { line = 0, column = 0 } = node.loc?.start ?? {};
    const place = nameInStack && `${nameInStack}:${line}:${column + 1}`;
    const site = { id: sites.length + 1, node, place };
    for (const list of [sites, scope.ofFunction, scope.ofStatement, scope.region?.sites]) {
      list?.push(site);
    }
    return site;
  }

  /** Without `isInList`, the statement stands where only one may, and so gets braces. */
  function wrap(
    statements: readonly Statement[],
    [before, after]: code.Around,
    { owner }: Scope,
    isInList = true,
    hoisted: readonly Node[] = [],
  ): void {
    const [first, last] = [statements[0], statements.at(-1)] as [Statement, Statement];
    const around = isInList ? code.inList(before, after) : code.inBraces(before, after);
    edits.push({ kind: 'statements', first, last, around, owner, hoisted });
  }

  function visit(node: Node, scope: Scope): void {
    if (syntax.isFunction(node)) return visitFunction(node, scope);
    const children = syntax.childrenOf(node);
    if (children.length === 0) return;
    const known = scope.ofStatement.length;
    const statements = syntax.statementsOf(node);
    const isInList = syntax.hasList(node);
    ancestors.push(node);
    if (isInList) {
      if (node.type === 'SwitchCase' && node.test) visit(node.test, scope);
      visitList(statements, scope, true);
    } else {
      for (const child of children) {
        if (statements.includes(child as Statement)) visitList([child as Statement], scope, false);
        else visit(child, scope);
      }
    }
    ancestors.pop();

    const operand = operandOf(node, scope);
    if (operand) visitSite(node, operand, scope, scope.ofStatement.length > known);
  }

  function visitSite(node: Node, operand: Node, scope: Scope, holdsSites: boolean): void {
    // The first site is set before its statement, whose own text then stays as it is.
    if (scope.region && scope.runsOnce && scope.ofStatement.length === 0) {
      addSite(node, scope);
    } else if (isFinal || !holdsImport(operand)) {
      const site = addSite(node, scope);
      const around = scope.region
        ? code.markOperand(site, holdsSites)
        : code.watchOperand(site, scope.name, syntax.sizeOf(node));
      edits.push({ kind: 'expression', first: operand, last: operand, around, owner: scope.owner });
    }
  }

  /** Outside any region, each run of statements that can share a `try` becomes one. */
  function visitList(statements: readonly Statement[], scope: Scope, isInList: boolean): void {
    if (scope.region) return statements.forEach((node) => visitStatement(node, scope, isInList));
    let run: Statement[] = [];
    for (const node of statements) {
      const joins = (!syntax.isLexical(node) || hoistable.has(node)) && fitsInTry(node);
      if (joins) run.push(node);
      // At the top level, a `try` around more than it needs would hide exports and dead code.
      if (!joins || scope.owner === program) {
        guardRun(run, scope, isInList);
        run = [];
      }
      if (!joins) visitStatement(node, scope, isInList);
    }
    guardRun(run, scope, isInList);
  }

  function guardRun(run: readonly Statement[], scope: Scope, isInList: boolean): void {
    const region = regionOf(run, scope);
    const known = scope.ofFunction.length;
    visitList(run, { ...scope, region }, true);
    if (scope.ofFunction.length === known) return;
    const hoisted = run.filter((node) => hoistable.has(node));
    wrap(run, code.guard(region), scope, isInList, hoisted);
  }

  /** Clears the site wherever control goes from a statement that waits, so a later throw is not laid to it. */
  function visitStatement(labelled: Statement, outer: Scope, isInList: boolean): void {
    const node = syntax.withoutLabels(labelled);
    const isForAwait = node.type === 'ForOfStatement' && node.await && !!outer.region;
    const loop = isForAwait ? addSite(node, { ...outer, ofStatement: [] }) : undefined;
    const scope = within(labelled, outer, loop);
    if (node.type === 'TryStatement') visitTry(node, scope, isInList && node === labelled);
    else visit(node, scope);

    // A `for await` waits each time that its body is left.
    const left = loopLeftBy(node, scope);
    if (left) wrap([labelled], [code.setSite(left.id), ''], scope, isInList);
    if (!scope.region || (!loop && scope.ofStatement.length === 0)) return;
    const clear = code.setSite(0);
    for (const [branch, isListed] of syntax.branchesOf(node)) {
      wrap([branch], [clear, loop ? code.setSite(loop.id) : ''], scope, isListed);
    }
    const first = scope.runsOnce ? scope.ofStatement[0] : loop;
    const leaves = node.type === 'ReturnStatement' || node.type === 'ThrowStatement';
    wrap([labelled], [first ? code.setSite(first.id) : '', leaves ? '' : clear], scope, isInList);
  }

  function visitFunction(node: FunctionNode, outer: Scope): void {
    if (isPlain?.(node)) return;
    const { body } = node;
    const scope = functionScope(node, node.async ? nameOf(node, ancestors) : '');
    ancestors.push(node);
    // A computed key or a decorator may wait, on behalf of the function outside.
    for (const child of syntax.childrenOf(node)) if (child !== body) visit(child, outer);
    if (!node.async) {
      // It has no site, so no run of its statements needs a `try`.
      visit(body, { ...scope, region: regionOf([body], scope) });
    } else if (body.type === 'BlockStatement') {
      for (const declaration of hoistableIn(body)) hoistable.add(declaration);
      visit(body, scope);
    } else {
      const region = fitsInTry(body) ? regionOf([body], scope) : undefined;
      visit(body, { ...scope, region });
      if (region?.sites.length) {
        const around = code.guardResult(region);
        edits.push({ kind: 'result', first: body, last: body, around, owner: node });
      }
    }
    ancestors.pop();
  }

  /** An await is noted before the app's own `catch` or `finally` runs, since either may report or wait. */
  function visitTry(node: TryStatement, scope: Scope, isInList: boolean): void {
    const { block, handler, finalizer } = node;
    const needsContext =
      !!handler &&
      block.body.length > 0 &&
      syntax.mayThrow(handler.body) &&
      fitsInTry(handler.body);
    if (handler || fitsInTry(block)) {
      // Inside a `catch`, what this one catches was thrown while that one's error was being handled.
      guardBlock(block, scope, !!scope.caught && !!handler && syntax.mayThrow(block));
    } else visit(block, scope);
    if (handler?.param) visit(handler.param, scope);
    if (handler && needsContext) {
      const depth = (scope.caught?.depth ?? 0) + 1;
      const caught = { depth, block: syntax.startOf(handler) };
      guardBlock(handler.body, { ...scope, caught }, true);
      if (handler.param?.type === 'Identifier') {
        wrap(handler.body.body, code.saveCaught(caught, handler.param.name), scope);
      } else {
        wrap(block.body, code.saveThrown(caught), scope);
        wrap([node], code.declareCaught(caught), scope, isInList);
      }
    } else if (handler && fitsInTry(handler.body)) guardBlock(handler.body, scope, false);
    else if (handler) visit(handler.body, scope);
    if (finalizer) visit(finalizer, scope);
  }

  function guardBlock(block: BlockStatement, scope: Scope, notesContext: boolean): void {
    const region = regionOf([block], scope);
    const known = scope.ofFunction.length;
    visit(block, { ...scope, region });
    const waits = region.isOutermost ? scope.ofFunction.length > known : region.sites.length > 0;
    if (waits || notesContext)
      wrap(block.body, code.guard(region, notesContext ? scope.caught : undefined), scope);
  }

  visitList(program.body, functionScope(program, ''), true);
  return { edits, sites };
}
