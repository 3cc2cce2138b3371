import { get, getText, safely } from '../../base/inspect.js';
import { compact } from '../../base/json.js';
import { currentPage } from '../../base/platform.js';
import { IS_PAGE } from '../../base/target.js';
import { cut } from '../../base/text.js';
import { fieldsOf, readData } from '../../chain/data.js';
import type { ChainNode } from '../../chain/walk.js';
import type { Redactor } from '../../model/adapter.js';
import type { Origin } from '../../model/origin.js';
import type { FlatScope, Scope, Scopes } from '../../model/scope.js';
import type { LearningRedactor } from '../../redact/redactor.js';
import { maskRequestPath } from '../../redact/urls.js';

const MAX_TEXT = 200;
const MAX_USER_FIELDS = 16;

/** The app sets these fields to identify a user, so only `redact.keys` masks them. */
const NAMES = ['id', 'username', 'email', 'name'];

/** A failure's merged scopes, plus the method and route that a hook put in `capture`'s `data`. */
export function flatScopeOf(
  nodes: readonly ChainNode[],
  origin: Origin,
  data: unknown,
  all: Scopes | undefined,
): FlatScope {
  // A framework's hook puts `method` and `route` into `data`, and so do the manual's recipes.
  const isRequest =
    origin.mechanism ?? (!IS_PAGE && /^[A-Z]+$/.test(getText(data, 'method') ?? ''));
  const byHook = isRequest && !origin.logged ? data : undefined;
  const { name, user, tags, method, route, url } = all?.find(nodes, origin.scope) ?? {};
  return {
    name,
    user,
    tags,
    method: IS_PAGE ? undefined : (getText(byHook, 'method') ?? method),
    route: getText(byHook, 'route') ?? route,
    path: pathIn(url ?? origin.page ?? currentPage()),
  };
}

// https://shop.test/cart?step=2#/pay?x gives /cart#/pay, since a router may keep its path in the hash.
function pathIn(url: string | undefined): string | undefined {
  const [, path, hash = ''] =
    /^(?:[\w+.-]+:\/\/[^/?#]*)?([^?#]*)[^#]*(#!?\/[^?&]*)?/.exec(url ?? '') ?? [];
  return url && (path || '/') + hash;
}

export function readScope(flat: FlatScope, redactor: Redactor): Scope | undefined {
  const [name, method, route] = [flat.name, flat.method, flat.route].map(
    (text) => text && cut(text, MAX_TEXT, redactor.text),
  );
  // A path comes from outside, so it is masked as an error's own text is.
  const { text = redactor.text } = (redactor as LearningRedactor).strict ?? {};
  const path =
    flat.path && cut(flat.path, MAX_TEXT, IS_PAGE ? text : (own) => maskRequestPath(own, text));
  const request = (method ?? route ?? path) ? compact({ method, route, path }) : undefined;
  const user = flat.user ? readUser(flat.user, redactor) : undefined;
  return (name ?? user ?? request) ? (compact({ name, user, request }) as Scope) : undefined;
}

function readUser(user: unknown, redactor: Redactor): Scope['user'] {
  const isPlain = (value: unknown): boolean =>
    /^(string|number|boolean|bigint)$/.test(typeof value);
  const others = fieldsOf(user).filter(
    ({ key }) => !NAMES.includes(key) && isPlain(get(user, key)),
  );
  const read: Record<string, unknown> = {};
  for (const key of NAMES) {
    const value = get(user, key);
    // An id may be an object that prints as one, as MongoDB's does.
    const text = isPlain(value) || (value && key === 'id') ? safely(() => String(value)) : '';
    if (text) read[key] = redactor.field(key, cut(text, MAX_TEXT), user);
  }
  Object.assign(read, readData(others.slice(0, MAX_USER_FIELDS), redactor));
  return Object.keys(read).length > 0 ? (read as Scope['user']) : undefined;
}
