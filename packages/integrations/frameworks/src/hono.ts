import { checkOptions, get, getText, safely } from '@causeline/core/base';
import { announceHook, report, walk, withRequest } from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';
import { canKeepAwake, drain, keepAwake, whoSent } from './freeze.js';

type Middleware = (context: unknown, next: () => Promise<void>) => Promise<void>;

interface HonoRequest {
  readonly matchedRoutes: readonly { method: string; path: string; handler: () => unknown }[];
  /** The last handler that was entered. */
  readonly routeIndex: number;
}

/**
 * Reports the errors of a Hono app. Put `app.use(honoErrors())` before the routes.
 *
 * - If a middleware throws after the route has, both errors are reported, unless the second wraps
 *   the first. An error that a middleware clears from `c.error` is not reported.
 * - A handler that returns no response is reported. Hono answers 500 for that once an app has any
 *   middleware, including this hook, and 404 otherwise.
 */
export function honoErrors(options: HookOptions = {}): Middleware {
  checkOptions('honoErrors', options, HOOK_RULES);
  announceHook();

  function onError(error: unknown, context: unknown): void {
    if (!isWanted(options, error) && !isAnsweredAsFailure(error, context)) return;
    const request = get(context, 'req') as HonoRequest;
    const data = { method: getText(request, 'method'), route: safely(() => routeOf(request)) };
    const reporter = whoSent(() => report(error, { handled: false, data }, { mechanism: 'hono' }));
    // Only a host that stops work after the response, such as Cloudflare Workers, has this.
    const host = get(context, 'executionCtx');
    if (reporter && canKeepAwake(host)) keepAwake(host, drain(reporter));
  }

  async function watch(context: unknown, next: () => Promise<void>): Promise<void> {
    const errors: unknown[] = [];
    const stop = collectErrors(context as object, errors);
    try {
      await next();
      // Hono throws for this only after the last middleware has returned, where none can see it.
      if (get(context, 'finalized') === false) errors.push(noResponse(context));
    } catch (thrown) {
      // Hono lets through what is no Error, and what the app's `onError` throws.
      errors.push(thrown);
      throw thrown;
    } finally {
      stop();
      for (const error of outermost(errors)) onError(error, context);
    }
  }

  return function causeline(context, next) {
    const request = get(context, 'req') as HonoRequest;
    const [method, url] = [getText(request, 'method'), getText(request, 'url')];
    return withRequest({ method, url, route: () => routeOf(request) }, () => watch(context, next));
  };
}

/** By default, Hono answers 500 to all but an `HTTPException`, whatever status the error has. */
function isAnsweredAsFailure(error: unknown, context: unknown): boolean {
  const isAnswered = get(context, 'error') === error && get(context, 'finalized') === true;
  return (
    isAnswered && !get(error, 'getResponse') && Number(get(get(context, 'res'), 'status')) >= 500
  );
}

/** Hono keeps only the latest error of a request, in `context.error`. Returns a function to stop. */
function collectErrors(context: object, errors: unknown[]): () => void {
  const before = Reflect.getOwnPropertyDescriptor(context, 'error');
  let latest = get(context, 'error');
  if (latest !== undefined) errors.push(latest);
  Reflect.defineProperty(context, 'error', {
    configurable: true,
    enumerable: true,
    get: () => latest,
    set(error: unknown) {
      // A middleware that clears the error has dealt with it.
      if (error !== undefined) errors.push(error);
      else if (latest !== undefined) errors.pop();
      latest = error;
    },
  });
  return () => {
    Reflect.defineProperty(context, 'error', before ?? { writable: true });
    if (latest !== get(context, 'error')) Reflect.set(context, 'error', latest);
  };
}

/** An error that a later one wraps, or that is thrown again, is not a failure of its own. */
function outermost(errors: readonly unknown[]): unknown[] {
  return errors.filter(
    (error, index) =>
      !errors.slice(index + 1).some((later) => walk(later).some(({ value }) => value === error)),
  );
}

/** It has no frames of the app, so it names the route. */
function noResponse(context: unknown): Error {
  const route = safely(() => routeOf(get(context, 'req') as HonoRequest)) ?? 'a request';
  return new Error(`No response for ${route}. Return one from the handler, or await next().`);
}

/** The route that the request was on its way to, even if a middleware failed before it. */
function routeOf({ matchedRoutes, routeIndex }: HonoRequest): string | undefined {
  // `app.use` adds its middleware for all methods, and a middleware takes `next`.
  return matchedRoutes
    .slice(routeIndex)
    .find(({ method, handler }) => method !== 'ALL' || handler.length < 2)?.path;
}
