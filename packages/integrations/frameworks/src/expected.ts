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
  // An HTTP client's error holds another server's answer. A 401 there is this app's failure.
  if (get(thrown, 'request') && isObject(get(thrown, 'response'))) return undefined;
  return [
    get(thrown, 'status'),
    get(thrown, 'statusCode'),
    // Where Boom keeps it.
    get(get(thrown, 'output'), 'statusCode'),
  ].find((status): status is number => isWithin(status, 300, 599));
}

function isWithin(status: unknown, lowest: number, highest: number): boolean {
  return typeof status === 'number' && status >= lowest && status <= highest;
}
