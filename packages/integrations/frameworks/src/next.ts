import { checkOptions, get, getText, safely } from '@causeline/core/base';
import { announceHook, report } from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';
import { drain, keepAwake, whoSent } from './freeze.js';

type OnRequestError = (error: unknown, request: unknown, context: unknown) => Promise<void>;

/**
 * Reports the errors of a Next server's pages, route handlers and actions.
 * In `instrumentation.ts`: `export const onRequestError = nextErrors()`.
 *
 * For an edge route or a form sent without JavaScript, `route` ends in `/route` or `/page`.
 *
 * - The hook flushes through the platform's `waitUntil`. Without one, a failed route handler's
 *   response waits up to `flushTimeout`.
 * - Next makes an error's `digest` from its stack, so digests change when `init` raises the stack
 *   limit. The report has the digest that the user sees.
 */
export function nextErrors(options: HookOptions = {}): OnRequestError {
  checkOptions('nextErrors', options, HOOK_RULES);
  announceHook();
  return async (error, request, context) => {
    if (!isWanted(options, error)) return;
    const data = {
      method: getText(request, 'method'),
      route: getText(context, 'routePath'),
      routeType: getText(context, 'routeType'),
    };
    const reporter = whoSent(() =>
      report(error, { handled: false, data }, { mechanism: 'next', printed: true }),
    );
    if (!reporter) return;
    const draining = drain(reporter);
    if (!keepAwake(requestContext(), draining)) await draining;
  };
}

/** Where a serverless platform gives Next its `waitUntil`. */
function requestContext(): unknown {
  const accessor = get(globalThis, Symbol.for('@next/request-context'));
  return safely(() => (accessor as { get(): unknown } | undefined)?.get());
}
