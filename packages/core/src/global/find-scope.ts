import { get, getText, isObject, keysOf, safely } from '../base/inspect.js';
import { type OpenScope, type Scopes, type Thrown, isWithin } from '../model/scope.js';

/** How long after a primitive is thrown out of `withScope` an equal value gets that scope. */
const SAME_PRIMITIVE_MS = 1000;

/** Merges a failure's scope with its parents. The innermost value of each field wins. */
export function findScope(
  all: Scopes,
  chain: readonly Thrown[],
  current: OpenScope | undefined,
): ReturnType<Scopes['find']> {
  let name, user, tags, method, route, url;
  let scope: OpenScope | undefined = innermost(all, chain, current);
  for (; scope; scope = scope.parent) {
    const request: OpenScope['request'] = scope.request;
    name ??= getText(scope, 'name');
    if (user === undefined) user = scope.user;
    if (scope.tags) tags = { ...copyOf(scope.tags), ...(tags as OpenScope['tags']) };
    method ??= request?.method;
    url ??= request?.url;
    route ??= request?.route && safely(request.route);
  }
  return { name, user, tags, method, route, url };
}

/** The scope that the error was thrown out of, or the current one, or a cause's within either. */
function innermost(all: Scopes, chain: readonly Thrown[], current?: OpenScope): OpenScope {
  let found = current ?? all.storage.getStore() ?? all.app;
  for (const [index, { value, carrier, children }] of chain.entries()) {
    const own = escapedBy(carrier, all) ?? escapedBy(value, all);
    // Another request may have thrown an equal string, but not this very object.
    if (own && ((index === 0 && isObject(value)) || isWithin(own, found))) found = own;
    // Stop at an aggregate, since its members may come from different scopes.
    if (children.members) break;
  }
  return found;
}

/** A tag whose getter throws is left out. */
function copyOf(tags: object): object {
  return Object.fromEntries(keysOf(tags).map((key) => [key, get(tags, key)]));
}

function escapedBy(value: unknown, { escaped, primitive }: Scopes): OpenScope | undefined {
  if (isObject(value)) return escaped.get(value);
  const isSame = value !== undefined && primitive?.value === value;
  return isSame && Date.now() - primitive.at < SAME_PRIMITIVE_MS ? primitive.scope : undefined;
}
