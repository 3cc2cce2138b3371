import { getText, isObject, safely } from '../base/inspect.js';
import { currentPage, randomId } from '../base/platform.js';
import type { Origin } from '../model/origin.js';
import type { CaptureOptions } from '../model/report.js';
import { toError } from '../model/to-error.js';
import { printEarly } from './print-early.js';
import { shared } from './shared.js';

/** How many of the captures that come before `init` are kept for it. */
const MAX_EARLY = 20;

/**
 * Reports any value with all its causes, and returns the report's id. It never throws.
 * Before `init` it prints the error, and keeps the latest 20 for `init` to report.
 */
export function capture(value: unknown, options?: CaptureOptions): string {
  // Taking a stack costs more than counting a repeat, so it is taken only where it may be needed.
  const stack = getText(value, 'stack') ?? '';
  const mayLackFrames = !stack.includes('\n') || stack.endsWith(getText(value, 'message') ?? '');
  const site = mayLackFrames ? new Error() : undefined;
  return report(value, options, { site });
}

/** What `capture` does, for hooks and companions that know more about where an error came from. */
export function report(
  value: unknown,
  options: CaptureOptions | undefined,
  origin: Origin,
): string {
  const { reporter, early, scopes } = shared();
  if (reporter) return reporter.report(value, options, origin);

  const thrown = toError(value);
  const earlier = isObject(thrown) && early.find(([one]) => one === thrown)?.[2]?.id;
  if (earlier) return earlier;
  const id = randomId();
  if (!origin.printed) safely(() => printEarly(thrown));
  const now = { timestamp: Date.now(), page: currentPage(), scope: scopes?.storage.getStore() };
  const kept = { ...origin, ...now, id, printed: true };
  if (early.push([thrown, options, kept]) > MAX_EARLY) early.shift();
  return id;
}

/**
 * Resolves true once each report so far is settled: confirmed, filtered, refused for good, or handed
 * to an SDK that cannot confirm. It resolves false after `timeoutMs`, which is `flushTimeout` by default.
 */
export function flush(timeoutMs?: number): Promise<boolean> {
  return shared().reporter?.flush(timeoutMs) ?? Promise.resolve(true);
}
