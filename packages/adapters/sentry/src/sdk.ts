import type { Client, Scope, Span } from '@sentry/core';

/** The part of a Sentry SDK that the adapter calls. Versions 9 to 11 all have it. */
export interface Sdk {
  readonly Scope: new () => Scope;
  init(options: object): unknown;
  getClient(): Client | undefined;
  getCurrentScope(): Scope;
  getIsolationScope(): Scope;
  getGlobalScope(): Scope;
  getActiveSpan?(): Span | undefined;
}
