import type { AsyncDisposes, Disposes } from '@causeline/companions-base';
import type { Key } from './key.js';

export interface NameOptions {
  /** Tells apart several services under one key. */
  readonly name?: string | undefined;
}

export interface SingletonOptions<T> extends NameOptions {
  /** Releases the service when its scope is disposed or reset, if it was ever made. */
  readonly dispose?: ((service: T) => unknown) | undefined;
}

export interface ReadyOptions {
  /** After this many milliseconds it rejects, naming the services that are still starting. */
  readonly timeout?: number | undefined;
}

/** What a factory is given to get the services that it depends on. */
export interface Resolver {
  /** The service. It throws if that is missing, cannot be made, or is still starting. */
  readonly get: <T>(key: Key<T>, name?: string) => T;
  /** The service, once it is ready. It starts the async singletons that the service is, or needs. */
  readonly getAsync: <T>(key: Key<T>, name?: string) => Promise<T>;
}

/**
 * A set of services. Its functions need no `this`, so they may be passed around.
 *
 * A scope's `allReady` skips what it shadows, so if a parent's singleton needs that service, await
 * the parent's `allReady` too.
 *
 * `dispose` continues past failures, then rejects with them. A disposer may still `get` an older service.
 * An async singleton that is still starting is disposed when it arrives.
 *
 * Where no caller is left, after a timeout of `allReady` or a plain `using`, an error is
 * captured for you. `ignore` sees the cause of one service's error, but not of an error that lists several.
 */
export interface Locator extends Resolver, AsyncDisposes, Disposes {
  /** Registers a service that exists already. */
  readonly registerSingleton: <T>(
    key: Key<T>,
    service: NoInfer<T>,
    options?: SingletonOptions<NoInfer<T>>,
  ) => void;
  /** Registers a service that is made once, at the first `get`. */
  readonly registerLazySingleton: <T>(
    key: Key<T>,
    create: (resolver: Resolver) => NoInfer<T>,
    options?: SingletonOptions<NoInfer<T>>,
  ) => void;
  /** Registers a service that is made once, by `allReady` or the first `getAsync`. */
  readonly registerAsyncSingleton: <T>(
    key: Key<T>,
    create: (resolver: Resolver) => PromiseLike<NoInfer<T>>,
    options?: SingletonOptions<NoInfer<T>>,
  ) => void;
  /** Registers a service that is made anew at each `get`. */
  readonly registerFactory: <T>(
    key: Key<T>,
    create: (resolver: Resolver) => NoInfer<T>,
    options?: NameOptions,
  ) => void;
  /** Whether a service is registered, here or in an outer scope. */
  readonly has: <T>(key: Key<T>, name?: string) => boolean;
  /** Starts every async singleton that this locator gives, and rejects with all that fail. */
  readonly allReady: (options?: ReadyOptions) => Promise<void>;
  /** A locator that sees the services of this one, and may shadow them. Dispose it when done. */
  readonly createScope: () => Locator;
  /** Puts a stand-in in front of a service, registered yet or not. Returns a function to take it out. */
  readonly override: <T>(key: Key<T>, service: NoInfer<T>, options?: NameOptions) => () => void;
  /** Forgets every registration and override at once, then disposes as `dispose` does. */
  readonly reset: () => Promise<void>;
  /** Disposes the inner scopes and then the services, each newest first, and ends this locator. */
  readonly dispose: () => Promise<void>;
}
