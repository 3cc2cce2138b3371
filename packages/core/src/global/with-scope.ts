import { isObject, keysOf } from '../base/inspect.js';
import type { Tags } from '../model/report.js';
import {
  type OpenRequest,
  type OpenScope,
  type ScopeOptions,
  type UserFields,
  isWithin,
} from '../model/scope.js';
import { currentScope, scopes } from './scopes.js';

/**
 * Runs `work` as one job, and returns what that returns. A report made during it has the scope's name,
 * user and tags, and so has any error that escapes it, wherever that is reported later.
 */
export function withScope<T>(scope: ScopeOptions, work: () => T): T {
  if (!isObject(scope) || typeof work !== 'function') {
    throw new TypeError(
      "Causeline withScope: pass the scope and then a function, as in withScope({ name: 'job mail' }, run).",
    );
  }
  const { name, user, tags } = scope;
  return runIn({ parent: currentScope(), name, user, tags }, work);
}

/** Sets the user of the current request or job, or else of the app. Null takes it away. */
export function setUser(user: UserFields | null): void {
  currentScope().user = user ?? null;
}

/** Adds tags to the current request or job, or else to the app. An undefined value takes one away. */
export function setTags(tags: Tags): void {
  const scope = currentScope();
  scope.tags = { ...scope.tags, ...tags };
}

/** For a hook: runs `work` in a request's scope, which it opens unless the host has. `route` is added to either. */
export function withRequest<T>(request: OpenRequest, work: () => T): T {
  if (!scopes().isAsync || addRoute(request.route)) return work();
  return runIn({ parent: currentScope(), request }, work);
}

/** For a hook: says how to find the route of the current request. False if there is none. */
export function addRoute(route: OpenRequest['route']): boolean {
  let scope: OpenScope | undefined = currentScope();
  while (scope && !scope.request) scope = scope.parent;
  if (scope?.request && route) scope.request.route = route;
  return !!scope;
}

function runIn<T>(scope: OpenScope, work: () => T): T {
  function escape(thrown: unknown): never {
    noteEscape(thrown, scope);
    throw thrown;
  }
  let result: T;
  try {
    result = scopes().storage.run(scope, work);
  } catch (thrown) {
    return escape(thrown);
  }
  // Watching the promise itself would mark its rejection as handled, so the caller gets one that follows it.
  return isPlainPromise(result) ? (result.then(undefined, escape) as T) : result;
}

function noteEscape(thrown: unknown, scope: OpenScope): void {
  const all = scopes();
  const { escaped, primitive } = all;
  const earlier = isObject(thrown)
    ? escaped.get(thrown)
    : primitive?.value === thrown && primitive?.scope;
  if (earlier && isWithin(earlier, scope)) return;
  if (isObject(thrown)) escaped.set(thrown, scope);
  else all.primitive = { value: thrown, scope, at: Date.now() };
}

/** A promise with members of its own, such as the `child` of a promisified `exec`, is left alone. */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  if (!isObject(value) || (value.constructor !== Promise && value.constructor?.name !== 'Promise'))
    return false;
  return keysOf(value).length === 0;
}
