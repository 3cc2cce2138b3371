import { checkOptions, get, getText, isObject, put } from '@causeline/core/base';
import {
  TO_ERROR,
  addRoute,
  announceHook,
  report,
  toError,
} from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';

interface Emitter {
  on(event: symbol, listener: (error: unknown, context: unknown) => void): unknown;
}

// What a socket fails with when its client has gone, or has sent half a request.
const LOST_CLIENT = /^(?:ECONNRESET|EPIPE|HPE_\w+)$/;

/**
 * Reports the errors of a Koa 2 or 3 app, wherever among its middleware this is called:
 * `koaErrors(app)`.
 *
 * A thrown plain object or failed result is reported with its causes, and not as Koa's `non-error
 * thrown`. If you replace `app.context.onerror`, do so before `koaErrors`.
 */
export function koaErrors(app: object, options: HookOptions = {}): void {
  // Koa prints an error only if the app has no `error` listener, and Node's monitor counts as none.
  const monitor = get(get(app, 'constructor'), 'errorMonitor');
  if (typeof monitor !== 'symbol')
    throw new TypeError('Causeline koaErrors: pass the app first, as in koaErrors(new Koa()).');
  checkOptions('koaErrors', options, HOOK_RULES);
  announceHook();
  addRoutes(app);
  const thrownIn = watchThrown(get(app, 'context'));

  (app as Emitter).on(monitor, (error, context) => {
    const thrown = thrownIn(context);
    // Koa's error then stands for the thrown one, also for a listener that logs or captures it.
    if (isObject(thrown) && isReplacement(error, thrown))
      put(error, TO_ERROR, () => toError(thrown), false);
    if (!isWanted(options, error) || (!options.includeExpected && isHangUp(error, context))) return;
    const data = { method: getText(context, 'method'), route: routeOf(context) };
    report(error, { handled: false, data }, { mechanism: 'koa' });
  });
}

/** Where Koa's routers note the pattern, which may be a regular expression. */
function routeOf(context: unknown): string | undefined {
  return (get(context, '_matchedRoute') as string | RegExp | undefined)?.toString();
}

/** A middleware would miss the routes that come before it, but every request gets a context. */
function addRoutes(app: object): void {
  const original = get(app, 'createContext');
  function createContext(this: unknown, ...args: unknown[]): unknown {
    const context: unknown = Reflect.apply(original as () => unknown, this, args);
    addRoute(() => routeOf(context));
    return context;
  }
  if (typeof original === 'function') put(app, 'createContext', createContext, false);
}

/** Gives what a request has thrown, while `ctx.onerror` is emitting it. Only that method sees it. */
function watchThrown(prototype: unknown): (context: unknown) => unknown {
  const thrownIn = new Map<unknown, unknown>();
  const original = get(prototype, 'onerror');
  function onerror(this: unknown, ...args: unknown[]): unknown {
    thrownIn.set(this, args[0]);
    try {
      return Reflect.apply(original as () => unknown, this, args);
    } finally {
      thrownIn.delete(this);
    }
  }
  if (isObject(prototype) && typeof original === 'function')
    put(prototype, 'onerror', onerror, false);
  return (context) => thrownIn.get(context);
}

/** For a value that is no `Error`, Koa emits one of its own, which has only that value's JSON. */
function isReplacement(error: unknown, thrown: object): error is object {
  return error !== thrown && !!getText(error, 'message')?.startsWith('non-error thrown');
}

/** Koa emits a client's early leaving as an error too. */
function isHangUp(error: unknown, context: unknown): boolean {
  const code = getText(error, 'code') ?? '';
  const socketError = get(get(get(context, 'req'), 'socket'), 'errored');
  // A body that fails destroys the socket with its own error. A client that leaves does not.
  if (code === 'ERR_STREAM_PREMATURE_CLOSE')
    return get(context, 'writable') === false && socketError !== error;
  // An upstream answer that is cut short is an ECONNRESET too, of no system call.
  const isOfTheWire = code.startsWith('HPE_') || get(error, 'syscall') !== undefined;
  return socketError === error && LOST_CLIENT.test(code) && isOfTheWire;
}
