import { get, getText, safely } from './inspect.js';

/** The few globals that core uses beyond the language. Every host has the first three. */
interface Platform {
  console: { error(value: unknown): void; warn(text: string): void };
  setTimeout(callback: () => void, ms: number): { unref?(): void };
  clearTimeout(timer: unknown): void;
  AbortController?: new () => { readonly signal: unknown; abort(): void };
  crypto?: { randomUUID?(): string };
  process?: { env?: Record<string, string | undefined>; stderr?: { isTTY?: boolean } };
}

export const platform = globalThis as unknown as Platform;

/** A longer delay overflows, and the timer fires at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/** Runs `callback` later without keeping a process alive. Returns a function that cancels it. */
export function later(ms: number, callback: () => void): () => void {
  const timer = platform.setTimeout(callback, Math.min(ms, MAX_TIMER_MS));
  timer.unref?.();
  return () => platform.clearTimeout(timer);
}

/** Resolves after `ms`, without keeping a process alive for it. */
export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => later(ms, resolve));
}

/** Longer than any SDK waits for an answer by default. */
const MAX_HOLD_MS = 60_000;

/**
 * Keeps a process alive while the app awaits an SDK's flush. The SDK relies on its requests for
 * that, but while reports wait, the Node host would end those requests after `flushTimeout`.
 */
export function holdUntil<T extends PromiseLike<unknown>>(flushing: T): T {
  const hold = platform.setTimeout(() => {}, MAX_HOLD_MS);
  const release = (): void => platform.clearTimeout(hold);
  flushing.then(release, release);
  return flushing;
}

/** The address of the page or worker, where there is one. */
export function currentPage(): string | undefined {
  return getText(get(platform, 'location'), 'href');
}

/** 32 random hexadecimal digits, the form that Sentry asks of an event id. */
export function randomId(): string {
  return (
    platform.crypto?.randomUUID?.().replace(/-/g, '') ??
    '0'.repeat(32).replace(/0/g, () => Math.floor(Math.random() * 16).toString(16))
  );
}

/**
 * For what a page needs only in development. `choose` tests `process.env.NODE_ENV` itself, so that a
 * bundler can drop what it gives. Where there is no `process` and no bundler, that test throws.
 */
export function inDevelopment<T>(choose: () => T | false): T | undefined {
  return safely(choose) || undefined;
}
