// No public API of Nest sees every error: a filter sees only those that no other filter takes, and an
// interceptor none of a guard's. So this relies on private members, and warns if one is missing.

import {
  checkOptions,
  get,
  getText,
  isObject,
  isThenable,
  put,
  safely,
} from '@causeline/core/base';
import {
  announceHook,
  report,
  runningReporter,
  scopes,
  warn,
} from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';
import { drain } from './freeze.js';

/** Nest's `ExceptionsHandler`, which chooses the filter for an error of any HTTP handler. */
interface ExceptionsHandler {
  /** The HTTP adapter of the app that it serves. */
  readonly applicationRef: object;
  isHttpError(error: unknown): unknown;
  next(this: ExceptionsHandler, error: unknown, host: { getArgs(): unknown[] }): unknown;
}

interface HandlerFactory {
  create(controller: object, method: () => void): unknown;
}

/** The options for each hooked app, by its HTTP adapter. */
const hooked = /* @__PURE__ */ new WeakMap<object, HookOptions>();
const wrapped = /* @__PURE__ */ new WeakSet<object>();

/**
 * Reports the errors of a Nest app's controllers, guards, pipes, interceptors and middleware, whichever
 * exception filter answers them, and flushes as the app closes. Call it after `NestFactory.create`.
 *
 * - Nest gives no filter the error of an `@Sse` stream that has begun, or of a `StreamableFile`'s
 *   stream, so call `capture` in RxJS's `tap({ error })` or the stream's `error` listener.
 * - No public API sees every error, so the hook wraps Nest's private `ExceptionsHandler`. It warns
 *   if that is missing.
 */
export function nestErrors(app: object, options: HookOptions = {}): void {
  if (!isObject(app) || isThenable(app)) {
    throw new TypeError(
      'Causeline nestErrors: pass the app first, as in nestErrors(await NestFactory.create(AppModule)).',
    );
  }
  checkOptions('nestErrors', options, HOOK_RULES);
  announceHook();
  scopes().routeOf ??= (request) => getText(describeRequest(request), 'route');

  if (!watchErrors(app, options)) {
    warn(
      'nestErrors found no HTTP exception handler in this app, so the errors of its requests are not reported. Pass what NestFactory.create of Nest 10, 11 or 12 returns, or call capture in an exception filter',
    );
  }
  if (!flushOnShutdown(app)) {
    warn(
      'nestErrors found no shutdown step in this app, so closing it does not flush. Await flush() in an onApplicationShutdown hook',
    );
  }
}

/**
 * Wraps the class, since Nest makes a handler for each route and middleware, and for each request
 * where a provider is request-scoped. The handlers of other apps only pass through.
 */
function watchErrors(app: object, options: HookOptions): boolean {
  const factory = get(get(app, 'routesResolver'), 'routerExceptionsFilter') as HandlerFactory;
  const sample = safely(() => factory.create({}, () => {}));
  const adapter = get(sample, 'applicationRef');
  if (!isObject(adapter) || typeof get(sample, 'next') !== 'function') return false;
  hooked.set(adapter, options);

  const prototype = Object.getPrototypeOf(sample) as ExceptionsHandler;
  if (wrapped.has(prototype)) return true;
  wrapped.add(prototype);
  const { next } = prototype;
  prototype.next = function (error, host) {
    const chosen = hooked.get(this.applicationRef);
    if (chosen && (isUnknownTo(this, error) || isWanted(chosen, error))) {
      const data = describeRequest(safely(() => host.getArgs()[0]));
      report(error, { handled: false, data }, { mechanism: 'nest' });
    }
    return next.call(this, error, host);
  };
  return true;
}

/** Nest answers 500 to what is no HttpException and not of http-errors' kind, whatever its status. */
function isUnknownTo(handler: ExceptionsHandler, error: unknown): boolean {
  return !get(error, 'getStatus') && !!safely(() => !handler.isHttpError(error));
}

/** Reads Fastify's request and Express's. Nest gives both the whole pattern, with any prefix. */
function describeRequest(request: unknown): object {
  const route =
    getText(get(request, 'routeOptions'), 'url') ?? getText(get(request, 'route'), 'path');
  return { method: getText(request, 'method'), route };
}

/** The last step of `close()` and of a signal's shutdown, after which Nest kills the process. */
function flushOnShutdown(app: object): boolean {
  // The app is a proxy. What it gives for a method looks that method up again, and it drops assignments.
  const callHooks = get(Object.getPrototypeOf(app), 'callShutdownHook');
  if (typeof callHooks !== 'function') return false;
  async function callShutdownHook(this: unknown, ...args: unknown[]): Promise<void> {
    try {
      await Reflect.apply(callHooks as () => unknown, this, args);
    } finally {
      const reporter = runningReporter();
      if (reporter) await drain(reporter);
    }
  }
  put(app, 'callShutdownHook', callShutdownHook, false);
  return true;
}
