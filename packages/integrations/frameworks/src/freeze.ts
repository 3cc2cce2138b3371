import { type SharedReporter, runningReporter } from '@causeline/core/for-integrations';
import { get } from '@causeline/core/base';

/** Flushes, and stores what did not arrive, since a frozen process may never run again. */
export async function drain(reporter: SharedReporter, timeoutMs?: number): Promise<void> {
  if (!(await reporter.flush(timeoutMs))) reporter.store();
}

/** Asks a host to stay awake for `work`, and says whether it has a `waitUntil` that took it. */
export function keepAwake(host: unknown, work: Promise<void>): boolean {
  if (!canKeepAwake(host)) return false;
  try {
    host.waitUntil(work);
    return true;
  } catch {
    return false;
  }
}

export function canKeepAwake(host: unknown): host is { waitUntil(work: Promise<void>): unknown } {
  return typeof get(host, 'waitUntil') === 'function';
}

/**
 * Runs `capture`, and returns the reporter if that sent a report on its way. A repeat that was only
 * counted needs no flush, and a flush for each would send the whole flood.
 */
export function whoSent(capture: () => void): SharedReporter | undefined {
  const reporter = runningReporter();
  const before = reporter?.sentSoFar();
  capture();
  return reporter?.sentSoFar() === before ? undefined : reporter;
}
