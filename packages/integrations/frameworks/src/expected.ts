import { BOOLEAN, type Rules, get, getText, isObject } from '@causeline/core/base';

/** The options that every framework's hook takes. */
export interface HookOptions {
  /** Also reports errors with a 3xx or 4xx status, and throws that only redirect or say "not found". */
  readonly includeExpected?: boolean | undefined;
}

export const HOOK_RULES: Rules<HookOptions> = { includeExpected: BOOLEAN };

// The digests of Next's signals, such as NEXT_REDIRECT;replace;/login;307;
const SIGNAL =
  /^(?:NEXT_(?:REDIRECT|NOT_FOUND|HTTP_ERROR_FALLBACK)|DYNAMIC_SERVER_USAGE|BAILOUT_TO_CLIENT_SIDE_RENDERING)(?:;|$)/;

// tRPC's errors name their status. These are the 4xx ones.
const TRPC_CLIENT_ERROR =
  /^(?:PARSE_ERROR|BAD_REQUEST|UNAUTHORIZED|FORBIDDEN|NOT_FOUND|METHOD_NOT_SUPPORTED|TIMEOUT|CONFLICT|PRECONDITION_(?:FAILED|REQUIRED)|PAYMENT_REQUIRED|PAYLOAD_TOO_LARGE|UNSUPPORTED_MEDIA_TYPE|UNPROCESSABLE_CONTENT|TOO_MANY_REQUESTS|CLIENT_CLOSED_REQUEST)$/;

/**
 * Whether a thrown value tells of no failure: it asks for a 3xx or 4xx answer, or only steers the
 * framework. The hooks leave such values out, and a hook of your own can do the same.
 *
 * The hooks still report a 4xx if:
 *
 * - It comes from an HTTP client, such as axios or Angular's. A 401 from another server is your
 *   app's failure.
 * - It is only the cause of the thrown error.
 * - Nest, Hono or SvelteKit answers it with a 500, or no React boundary catches it.
 */
export function isExpected(thrown: unknown): boolean {
  return !isWanted({}, thrown);
}

/** Whether a value was thrown to steer the framework, and tells of no failure. */
export function isControlFlow(thrown: unknown): boolean {
  return SIGNAL.test(getText(thrown, 'digest') ?? '');
}

/**
 * Whether a hook reports a thrown value. `responseStatus` is what the app had set on the response
 * before it threw, and counts only if the value has no status of its own.
 */
export function isWanted(options: HookOptions, thrown: unknown, responseStatus?: unknown): boolean {
  if (options.includeExpected) return true;
  if (isControlFlow(thrown)) return false;
  const status = statusOf(thrown);
  // A redirect that was being prepared does not excuse the error that cut it short.
  return status === undefined ? !isWithin(responseStatus, 400, 499) : status >= 500;
}

/** The status that a thrown value asks the server to answer with. */
function statusOf(thrown: unknown): number | undefined {
  if (hasForeignStatus(thrown)) return undefined;
  if (getText(thrown, 'name') === 'TRPCError')
    return TRPC_CLIENT_ERROR.test(getText(thrown, 'code') ?? '') ? 400 : 500;
  return [
    get(thrown, 'status'),
    get(thrown, 'statusCode'),
    // Where Boom keeps it.
    get(get(thrown, 'output'), 'statusCode'),
    // Where React Router's `data()` keeps it.
    get(thrown, 'type') === 'DataWithResponseInit' && get(get(thrown, 'init'), 'status'),
  ].find((status): status is number => isWithin(status, 300, 599));
}

/** An HTTP client's error holds another server's answer. A 401 there is this app's failure. */
function hasForeignStatus(thrown: unknown): boolean {
  return (
    (!!get(thrown, 'request') && isObject(get(thrown, 'response'))) ||
    // Angular's client.
    getText(thrown, 'name') === 'HttpErrorResponse' ||
    // h3 copies the status of whatever it catches to an error of its own, and marks that.
    get(thrown, 'unhandled') === true
  );
}

function isWithin(status: unknown, lowest: number, highest: number): boolean {
  return typeof status === 'number' && status >= lowest && status <= highest;
}
