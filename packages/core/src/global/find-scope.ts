import { getText, isObject, safely } from '../base/inspect.js';
import { type OpenScope, type Scopes, type Thrown, isWithin } from '../model/scope.js';

/** A primitive is taken for the one that has escaped a scope only for this long. */
const SAME_PRIMITIVE_MS = 1000;

/** The scope of a failure and the scopes around that, taken as one. */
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
    if (scope.tags) tags = { ...scope.tags, ...(tags as OpenScope['tags']) };
    method ??= request?.method;
    url ??= request?.url;
    route ??= request?.route && safely(request.route);
  }
  return { name, user, tags, method, route, url };
}

/** The scope that the error has escaped, or else the current one. A cause may have escaped one within that. */
function innermost(all: Scopes, chain: readonly Thrown[], current?: OpenScope): OpenScope {
  let found = current ?? all.storage.getStore() ?? all.app;
  for (const [index, { value, carrier, children }] of chain.entries()) {
    const own = escapedBy(carrier, all) ?? escapedBy(value, all);
    if (own && (index === 0 || isWithin(own, found))) found = own;
    // The members of an aggregate may each have a scope.
    if (children.members) break;
  }
  return found;
}

function escapedBy(value: unknown, { escaped, primitive }: Scopes): OpenScope | undefined {
  if (isObject(value)) return escaped.get(value);
  const isSame = value !== undefined && primitive?.value === value;
  return isSame && Date.now() - primitive.at < SAME_PRIMITIVE_MS ? primitive.scope : undefined;
}
