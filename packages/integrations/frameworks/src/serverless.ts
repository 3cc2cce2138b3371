import {
  type SharedReporter,
  report,
  runningReporter,
  withRequest,
} from '@causeline/core/for-integrations';
import { FUNCTION, checkOptions, get, getText, safely } from '@causeline/core/base';
import { isControlFlow } from './expected.js';
import { drain, keepAwake } from './freeze.js';

/** What a flush leaves of Lambda's time limit, for the handler's answer to get out. */
const MARGIN_MS = 100;

/** The options of `serverless`. */
export interface ServerlessOptions {
  /** The host's way to stay awake after the answer. With it, the answer does not wait for the flush. */
  readonly waitUntil?: ((work: Promise<void>) => unknown) | undefined;
}

/**
 * Wraps a serverless function. A failure is reported and rethrown as it is, and the reports and
 * whatever the vendors' SDKs hold are flushed before the host can freeze the process.
 *
 * The report's `data` has a `Request`'s `method`, an API Gateway event's `method` and `route`, and
 * Lambda's `requestId`. Nothing else of the event is read.
 *
 * - Wrap a handler that takes a callback in `util.promisify` first.
 */
export function serverless<This, Args extends unknown[], Result>(
  handler: (this: This, ...args: Args) => Result,
  options: ServerlessOptions = {},
): (this: This, ...args: Args) => Promise<Awaited<Result>> {
  if (typeof handler !== 'function') {
    throw new TypeError(
      'Causeline serverless: pass the handler first, as in serverless(async (event) => { … }).',
    );
  }
  checkOptions<ServerlessOptions>('serverless', options, { waitUntil: FUNCTION });

  /** How many of a reporter's reports have been waited for. An outage must not slow every later call. */
  const waitedFor = new WeakMap<SharedReporter, number>();

  async function settle(context: unknown): Promise<void> {
    const reporter = runningReporter();
    if (!reporter) return;
    const hasNews = reporter.isBusy() && waitedFor.get(reporter) !== reporter.sentSoFar();
    const sent = reporter.sentSoFar();
    const timeoutMs = Math.min(reporter.flushTimeout, timeLeft(context));
    const draining = hasNews
      ? drain(reporter, timeoutMs).then(() => void waitedFor.set(reporter, sent))
      : reporter.flushSdks?.(timeoutMs)?.then(() => {});
    if (draining && !keepAwake(options, draining)) await draining;
  }

  return async function (...args): Promise<Awaited<Result>> {
    const [event, context] = args;
    try {
      const { method, route } = describeCall(event, context);
      const url = ['url', 'rawPath', 'path']
        .map((key) => method && getText(event, key))
        .find(Boolean);
      const request = { method, url, route: route ? () => route : undefined };
      return await withRequest(request, async () => handler.apply(this, args));
    } catch (error) {
      if (!isControlFlow(error)) {
        const data = describeCall(event, context);
        report(error, { handled: false, data }, { mechanism: 'serverless' });
      }
      throw error;
    } finally {
      await settle(context);
    }
  };
}

function timeLeft(context: unknown): number {
  const left = safely(() =>
    (context as { getRemainingTimeInMillis(): unknown }).getRemainingTimeInMillis(),
  );
  return typeof left === 'number' ? Math.max(left - MARGIN_MS, 0) : Infinity;
}

/** Reads a `Request`, and both versions of API Gateway's event. The rest of an event is left alone. */
function describeCall(event: unknown, context: unknown): Record<string, string | undefined> {
  const http = get(get(event, 'requestContext'), 'http');
  const oldMethod = getText(event, 'httpMethod');
  return {
    method: getText(event, 'method') ?? getText(http, 'method') ?? oldMethod,
    // The newer event has a key such as "GET /orders/{id}".
    route: oldMethod ? getText(event, 'resource') : getText(event, 'routeKey')?.split(' ')[1],
    requestId: getText(context, 'awsRequestId'),
  };
}
