import { isObject, safely } from '../base/inspect.js';
import { awaitTraceOf } from '../model/await-trace.js';
import type { Child } from './children.js';

/** What was being handled when a value was thrown. A `cause` wins over it, even an undefined one. */
export function contextsOf(thrown: unknown): Child[] | undefined {
  const contexts = awaitTraceOf(thrown)?.contexts;
  if (!contexts || (isObject(thrown) && safely(() => 'cause' in thrown))) return undefined;
  return contexts.map((value) => ({ source: 'context', value }));
}
