import { makeDisposable } from '@causeline/companions-base';
import { capture } from '@causeline/core';
import { FUNCTION, type Rules, TEXT, checkOptions, wholeNumber } from '@causeline/core/base';
import { empty } from './dispose.js';
import { locatorError, throwAny } from './errors.js';
import { labelOf } from './key.js';
import { allReady } from './ready.js';
import { keep, resolve, resolveAsync } from './resolve.js';
import { type Scope, type Service, checkOpen, createRegistry, find, slotFor } from './scope.js';
import type { Locator, NameOptions, Resolver, SingletonOptions } from './types.js';

const NAME_RULES: Rules<NameOptions> = { name: TEXT };
const SINGLETON_RULES: Rules<SingletonOptions<never>> = { name: TEXT, dispose: FUNCTION };

/**
 * Makes an empty set of services. One that cannot be made throws an error that names the way to it.
 *
 * - Async cycles are detected only through the `getAsync` that the factory is given. Others wait
 *   until `timeout`, which has no default.
 * - A service's `dispose` must not await the disposal of its own scope or an outer one. That would
 *   deadlock.
 * - Use a token for a class with a private constructor, or to keep its name through a minifier.
 */
export function createLocator(): Locator {
  return openScope(undefined);
}

function openScope(parent: Scope | undefined): Locator {
  const resolver = {
    get: (key: unknown, name?: string) => resolve(scope, key, name),
    getAsync: (key: unknown, name?: string) => resolveAsync(scope, key, name),
  } as Resolver;
  const scope: Scope = {
    parent,
    children: new Set(),
    resolver,
    registry: createRegistry(),
    closing: new Set(),
    isDisposed: false,
    disposal: undefined,
  };
  parent?.children.add(scope);

  function define(
    caller: string,
    lifetime: Service['lifetime'],
    key: unknown,
    create: Service['create'],
    options: SingletonOptions<never>,
  ): Service {
    checkOpen(scope, caller);
    checkOptions<NameOptions>(
      caller,
      options,
      lifetime === 'factory' ? NAME_RULES : SINGLETON_RULES,
    );
    const label = labelOf(key, options.name);
    if (typeof create !== 'function') {
      throw new TypeError(`Causeline ${caller}: pass a function that creates ${label}.`);
    }
    return {
      label,
      lifetime,
      owner: scope,
      registry: scope.registry,
      create,
      dispose: options.dispose,
      isReady: false,
      isReleased: false,
      value: undefined,
      creatingFor: undefined,
      starting: undefined,
      pinned: undefined,
    };
  }

  function register(
    caller: string,
    lifetime: Service['lifetime'],
    key: unknown,
    create: Service['create'],
    options: SingletonOptions<never> = {},
  ): Service {
    const service = define(caller, lifetime, key, create, options);
    const slot = slotFor(scope.registry, key, options.name);
    if (slot.registered) {
      throw locatorError(
        `${service.label} is already registered. Give one of them a name, shadow it in a scope, or use override() in a test.`,
      );
    }
    return (slot.registered = service);
  }

  const locator: Locator = {
    ...resolver,
    registerSingleton(key, value, options) {
      keep(
        register('registerSingleton', 'singleton', key, () => value, options),
        value,
      );
    },
    registerLazySingleton(key, create, options) {
      register('registerLazySingleton', 'singleton', key, create, options);
    },
    registerAsyncSingleton(key, create, options) {
      register('registerAsyncSingleton', 'async', key, create, options);
    },
    registerFactory(key, create, options) {
      register('registerFactory', 'factory', key, create, options);
    },
    has: (key, name) => find(scope, key, name) !== undefined,
    async allReady(options = {}) {
      checkOpen(scope, 'allReady');
      checkOptions('allReady', options, { timeout: wholeNumber(0) });
      await allReady(scope, options.timeout);
    },
    createScope() {
      checkOpen(scope, 'createScope');
      return openScope(scope);
    },
    override(key, value, options = {}) {
      const service = define('override', 'factory', key, () => value, options);
      const { overrides } = slotFor(scope.registry, key, options.name);
      overrides.push(service);
      return () => {
        if (overrides.includes(service)) overrides.splice(overrides.indexOf(service), 1);
      };
    },
    reset: async () => throwAny(await empty(scope, false), 'dispose'),
    dispose: async () => throwAny(await empty(scope, true), 'dispose'),
  };
  makeDisposable(locator, 'asyncDispose', locator.dispose);
  // A plain `using` does not wait, so a failure has no caller to go to.
  makeDisposable(locator, 'dispose', () => void locator.dispose().catch(capture));
  return locator;
}
