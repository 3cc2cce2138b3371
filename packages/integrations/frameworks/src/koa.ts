import { checkOptions, get, getText } from '@causeline/core/base';
import { report } from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';

interface Emitter {
  on(event: symbol, listener: (error: unknown, context: unknown) => void): unknown;
}

// What a socket fails with when its client has gone, or has sent half a request.
const LOST_CLIENT = /^(?:ECONNRESET|EPIPE|HPE_\w+)$/;

/** Reports the errors of a Koa 2 or 3 app, wherever among its middleware this is called: `koaErrors(app)`. */
export function koaErrors(app: object, options: HookOptions = {}): void {
  // Koa prints an error only if the app has no `error` listener, and Node's monitor counts as none.
  const monitor = get(get(app, 'constructor'), 'errorMonitor');
  if (typeof monitor !== 'symbol')
    throw new TypeError('Causeline koaErrors: pass the app first, as in koaErrors(new Koa()).');
  checkOptions('koaErrors', options, HOOK_RULES);

  (app as Emitter).on(monitor, (error, context) => {
    if (!isWanted(options, error) || (!options.includeExpected && isHangUp(error, context))) return;
    // Where Koa's routers note the pattern, which may be a regular expression.
    const route = get(context, '_matchedRoute') as string | RegExp | undefined;
    const data = { method: getText(context, 'method'), route: route?.toString() };
    report(error, { handled: false, data }, { mechanism: 'koa' });
  });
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
