import type { Function as FunctionNode, Node, Program, Statement } from '@babel/types';
import type { Caught, Region, Site } from './snippets.js';
import { sizeOf, withoutLabels } from './syntax.js';

const LOOP = /^(?:For|ForIn|ForOf|While|DoWhile)Statement$/;
const ONCE = /^(?:(?:Expression|Return|Throw|If|Switch)Statement|VariableDeclaration)$/;

/** A statement that `break` or `continue` can name. */
interface Target {
  readonly labels: readonly string[];
  readonly type: string;
  /** The site of a `for await`. */
  readonly site: Site | undefined;
}

/** Where the walk is, within one function or the top level. */
export interface Scope {
  readonly owner: FunctionNode | Program;
  readonly name: string;
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
  /** There is none in code that no `try` can go around. */
  readonly region?: Region | undefined;
  /** The nearest `catch` block around. */
  readonly caught?: Caught;
  /** Innermost first. */
  readonly targets: readonly Target[];
  readonly ofFunction: Site[];
  /** The sites of the current statement, without those of the statements inside it. */
  readonly ofStatement: Site[];
  /** The current statement is no loop, so its first site is met first and only once. */
  readonly runsOnce?: boolean;
}

export function functionScope(owner: Scope['owner'], name: string): Scope {
  const isAsync = 'async' in owner && !!owner.async;
  const isGenerator = 'generator' in owner && !!owner.generator;
  return { owner, name, isAsync, isGenerator, targets: [], ofFunction: [], ofStatement: [] };
}

export function regionOf(nodes: readonly Node[], { name, region }: Scope): Region {
  const size = nodes.reduce((sum, node) => sum + sizeOf(node), 0);
  return { name, size, sites: [], isOutermost: !region };
}

/** The scope inside a statement. */
export function within(statement: Statement, outer: Scope, site: Site | undefined): Scope {
  const labels: string[] = [];
  for (let node = statement; node.type === 'LabeledStatement'; node = node.body) {
    labels.push(node.label.name);
  }
  const { type } = withoutLabels(statement);
  const isTarget = labels.length > 0 || LOOP.test(type) || type === 'SwitchStatement';
  const targets = isTarget ? [{ labels, type, site }, ...outer.targets] : outer.targets;
  return { ...outer, targets, ofStatement: [], runsOnce: ONCE.test(type) };
}

/** The value that makes a node a site. It is asked once the node's children have been visited. */
export function operandOf(node: Node, scope: Scope): Node | undefined {
  if (node.type === 'AwaitExpression') return node.argument;
  if (!scope.isAsync || !scope.region) return undefined;
  // An async generator waits for what it yields or returns.
  if (node.type === 'YieldExpression' || node.type === 'ReturnStatement') {
    return (scope.isGenerator && node.argument) || undefined;
  }
  // In `if (error) throw error`, the error may have no frame of this function.
  if (node.type !== 'ThrowStatement' || node.argument.type === 'NewExpression') return undefined;
  return scope.caught || scope.ofStatement.length > 0 ? undefined : node.argument;
}

/** The site of the `for await` that a `break` or a `continue` names, if it names one. */
export function loopLeftBy(node: Statement, { targets }: Scope): Site | undefined {
  if (node.type !== 'BreakStatement' && node.type !== 'ContinueStatement') return undefined;
  return targets.find(({ labels, type }) =>
    node.label
      ? labels.includes(node.label.name)
      : LOOP.test(type) || (type === 'SwitchStatement' && node.type === 'BreakStatement'),
  )?.site;
}
