import { get, safely } from '../base/inspect.js';
import type { OpenScope, ScopeStorage, Scopes } from '../model/scope.js';
import { findScope } from './find-scope.js';
import { shared } from './shared.js';

export function scopes(): Scopes {
  return (shared().scopes ??= createScopes());
}

export function currentScope(): OpenScope {
  const { storage, app } = scopes();
  return storage.getStore() ?? app;
}

/** An `AsyncLocalStorage` enables its hook only once it is used. */
function createScopes(): Scopes {
  const process = get(globalThis, 'process') as { getBuiltinModule(name: string): unknown };
  const hooks = safely(() => process.getBuiltinModule('node:async_hooks')) ?? globalThis;
  const Storage = get(hooks, 'AsyncLocalStorage') as (new () => ScopeStorage) | undefined;
  const storage = Storage ? new Storage() : syncStorage();
  const all: Scopes = {
    app: {},
    storage,
    isAsync: !!Storage,
    escaped: new WeakMap(),
    find: (chain, current) => findScope(all, chain, current),
  };
  return all;
}

function syncStorage(): ScopeStorage {
  let current: OpenScope | undefined;
  return {
    getStore: () => current,
    run(scope, work) {
      const outer = current;
      current = scope;
      try {
        return work();
      } finally {
        current = outer;
      }
    },
  };
}
