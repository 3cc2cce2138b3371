import { checkOptions, get, getText, report, safely } from '@causeline/core/internal';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';
import { canKeepAwake, drain, keepAwake, whoSent } from './freeze.js';

type Middleware = (context: unknown, next: () => Promise<void>) => Promise<void>;

interface HonoRequest {
  readonly matchedRoutes: readonly { method: string; path: string; handler: () => unknown }[];
  /** The last handler that was entered. */
  readonly routeIndex: number;
}

/** Reports the errors of a Hono app. Put `app.use(honoErrors())` before the routes. */
export function honoErrors(options: HookOptions = {}): Middleware {
  checkOptions('honoErrors', options, HOOK_RULES);

  function onError(error: unknown, context: unknown): void {
    if (!isWanted(options, error)) return;
    const request = get(context, 'req') as HonoRequest;
    const data = { method: getText(request, 'method'), route: safely(() => routeOf(request)) };
    const reporter = whoSent(() => report(error, { handled: false, data }, { mechanism: 'hono' }));
    // Only a host that stops work after the response, such as Cloudflare Workers, has this.
    const host = get(context, 'executionCtx');
    if (reporter && canKeepAwake(host)) keepAwake(host, drain(reporter));
  }

  return async function causeline(context, next) {
    const onCaught = (): void => {
      const error = get(context, 'error');
      if (error !== undefined) onError(error, context);
    };
    try {
      await next();
    } catch (thrown) {
      // Hono lets through what is no Error, and what the app's `onError` throws.
      onCaught();
      onError(thrown, context);
      throw thrown;
    }
    onCaught();
  };
}

/** The route that the request was on its way to, even if a middleware failed before it. */
function routeOf({ matchedRoutes, routeIndex }: HonoRequest): string | undefined {
  // `app.use` adds its middleware for all methods, and a middleware takes `next`.
  return matchedRoutes
    .slice(routeIndex)
    .find(({ method, handler }) => method !== 'ALL' || handler.length < 2)?.path;
}
