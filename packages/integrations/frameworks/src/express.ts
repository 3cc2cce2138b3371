import { checkOptions, get, getText, safely } from '@causeline/core/base';
import { announceHook, report, scopes } from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';

/** Express knows an error handler by its four parameters. */
type ErrorMiddleware = (
  error: unknown,
  request: unknown,
  response: unknown,
  next: (error: unknown) => void,
) => void;

interface ContextManager {
  active(): { getValue(key: symbol): unknown };
}

/** What Express and its instrumentations call the handler. */
const NAME = 'causeline';

// Wildcards, optional parts and regular expressions, which may match any number of segments.
const ELASTIC = /[*?+{(]/;

/**
 * Reports the errors of an Express 4 or 5 app, and passes each one on.
 * Put `app.use(expressErrors())` after the routes, and before the app's own error handlers.
 *
 * - A router's mount path appears as requested: `/shops/42/orders/:id`. It is missing if the route
 *   has a wildcard or optional part. An error from a middleware before any route has no `route`.
 */
export function expressErrors(options: HookOptions = {}): ErrorMiddleware {
  checkOptions('expressErrors', options, HOOK_RULES);
  announceHook();
  scopes().routeOf = routeOf;
  const handler: ErrorMiddleware = (error, request, response, next) => {
    if (isWanted(options, error, get(response, 'statusCode'))) {
      const data = { method: getText(request, 'method'), route: safely(() => routeOf(request)) };
      report(error, { handled: false, data }, { mechanism: 'express' });
    }
    safely(keepOffOwnSpan);
    next(error);
  };
  // Set as a value, so that a minifier cannot change it.
  return Object.defineProperty(handler, 'name', { value: NAME });
}

/**
 * OpenTelemetry's router instrumentation gives each error handler a span, and records on it, unmasked,
 * the error that the handler passes on. On this handler's span that would be one more copy.
 */
function keepOffOwnSpan(): void {
  const api = get(globalThis, Symbol.for('opentelemetry.js.api.1'));
  const contexts = get(api, 'context') as ContextManager | undefined;
  const span = contexts?.active().getValue(Symbol.for('OpenTelemetry Context Key SPAN'));
  if (getText(span, 'name') === `middleware - ${NAME}`) {
    Object.assign(span as object, { recordException() {} });
  }
}

/**
 * A route knows only its own pattern, and Express has forgotten where its router was mounted by the
 * time the error gets here. The mount is the start of the path that the pattern does not account for.
 */
function routeOf(request: unknown): string | undefined {
  const pattern = get(get(request, 'route'), 'path') as string | RegExp | string[] | undefined;
  if (pattern === undefined) return undefined;
  if (typeof pattern !== 'string') return String(pattern);
  const base = getText(request, 'baseUrl') ?? '';
  if (ELASTIC.test(pattern)) return base + pattern;

  const path = segmentsOf(base + (getText(request, 'path') ?? ''));
  const own = segmentsOf(pattern);
  const mount = path.slice(0, Math.max(path.length - own.length, 0));
  return `/${[...mount, ...own].join('/')}`;
}

function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}
