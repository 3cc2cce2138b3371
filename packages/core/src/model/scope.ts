/** Short values to search by. */
export type Tags = Readonly<Record<string, string | number | boolean | undefined>>;

/** Whom the app was working for. Further fields that are texts, numbers or booleans are sent too. */
export interface User {
  readonly id?: string | number | undefined;
  readonly username?: string | undefined;
  readonly email?: string | undefined;
  readonly name?: string | undefined;
}

/** What an app says about a piece of its work. */
export interface ScopeOptions {
  /** What the work is, such as `job password-reset`. Leave ids to `tags`. */
  readonly name?: string | undefined;
  /** With null it has no user, whatever the scope around it has. */
  readonly user?: UserFields | null | undefined;
  readonly tags?: Tags | undefined;
}

/** `User` accepts an app's interface, and the intersection an object literal with more fields. */
export type UserFields = User | (User & Readonly<Record<string, unknown>>);

/** What the app was doing when it failed. */
export interface Scope {
  readonly name?: string;
  readonly user?: { readonly id?: string } & Readonly<Record<string, string | number | boolean>>;
  /** The request that a server was serving, or a page's own path. */
  readonly request?: {
    readonly method?: string;
    /** The pattern that a framework has matched, such as `/orders/:id`. */
    readonly route?: string;
    /** It is masked, and has no query. */
    readonly path?: string;
  };
}

/** A scope while its work runs. Copies of Causeline share these, so they may gain members and never lose one. */
export interface OpenScope extends Pick<ScopeOptions, 'name'> {
  readonly parent?: OpenScope | undefined;
  user?: ScopeOptions['user'];
  tags?: ScopeOptions['tags'];
  readonly request?: OpenRequest | undefined;
}

export interface OpenRequest {
  readonly method?: string | undefined;
  /** A path or a whole address, as it came. */
  readonly url?: string | undefined;
  /** Asked at the moment of a failure, since a router may not have matched it yet. */
  route?: (() => string | undefined) | undefined;
}

/** As much of an `AsyncLocalStorage` as is used. */
export interface ScopeStorage {
  getStore(): OpenScope | undefined;
  run<T>(scope: OpenScope, work: () => T): T;
  enterWith?(scope: OpenScope): void;
}

/** The scopes of a realm. They are there once the app has opened or set one, before `init` too. */
export interface Scopes {
  /** The root scope, which applies outside every request and `withScope`. */
  readonly app: OpenScope;
  readonly storage: ScopeStorage;
  /** Whether the storage follows async calls. */
  readonly isAsync: boolean;
  /** For each error, the innermost `withScope` or `withRequest` that it was thrown out of. */
  readonly escaped: WeakMap<object, OpenScope>;
  /** As `escaped`, for the latest thrown primitive, which cannot be a WeakMap's key. */
  primitive?: { readonly value: unknown; readonly scope: OpenScope; readonly at: number };
  /** Calls `findScope`. It is a member so that an app which sets no scope does not bundle that. */
  find(
    chain: readonly Thrown[],
    current: OpenScope | undefined,
  ): Omit<FlatScope, 'path'> & Pick<OpenRequest, 'url'>;
  /** Reads the route off a request of `node:http`, for a framework that notes it there. */
  routeOf?: (request: object) => string | undefined;
}

/** One value of a chain, the thrown one first. */
export interface Thrown {
  readonly value: unknown;
  readonly carrier?: unknown;
  readonly children: { readonly members?: number };
}

/** The scopes that apply to a failure, taken as one. Nothing in it is masked yet. */
export interface FlatScope extends Pick<OpenScope, 'name' | 'user' | 'tags'> {
  readonly method?: string | undefined;
  readonly route?: string | undefined;
  readonly path?: string | undefined;
}

/** What a vendor calls the transaction: the scope's name, or else the request's method and route. */
export function nameOf({ name, request }: Scope = {}): string | undefined {
  return name ?? (request?.route && `${request.method ?? ''} ${request.route}`.trim());
}

/** What tells a user from others. */
export function idOf(user: User | null | undefined): string | number | undefined {
  return user?.id ?? user?.username ?? user?.email;
}

export function isWithin(inner: OpenScope | undefined, outer: OpenScope): boolean {
  return !!inner && (inner === outer || isWithin(inner.parent, outer));
}
