// How Bun and Deno differ from Node in the events that `process` emits for a failure.

import { get } from '@causeline/core/base';

export function isNode(): boolean {
  return !('bun' in process.versions || 'deno' in process.versions);
}

/** Whether the runtime was started with a flag, on its command line or in the environment. */
export function hasFlag(flag: string): boolean {
  const { execArgv, env } = process;
  return [...execArgv, env.NODE_OPTIONS, env.BUN_OPTIONS].join(' ').includes(flag);
}

/** Bun calls the listeners of `process` directly, so a wrapper of `emit` sees nothing there. */
export function bypassesEmit(): boolean {
  return 'bun' in process.versions;
}

/**
 * Bun ends a process for a rejection without calling the monitor. Only a listener hears of it, and
 * that listener must then end the process itself, unless the app has one too. Returns a function to stop.
 */
export function onBunRejection(hear: (reason: unknown, isFatal: boolean) => void): () => void {
  // Under this flag the fatal modes do call the monitor, and a listener would change the others.
  if (!bypassesEmit() || hasFlag('--unhandled-rejections')) return () => {};
  const listener = (reason: unknown): void =>
    hear(reason, process.listenerCount('unhandledRejection') === 1);
  process.prependListener('unhandledRejection', listener);
  return () => void process.off('unhandledRejection', listener);
}

/**
 * Deno emits `unhandledRejection` only if someone listens, and the monitor is not given a reason
 * that is no Error. Its global event comes first, and has it. Returns a function to stop.
 */
export function onDenoRejection(hear: (reason: unknown) => void): () => void {
  if (!('deno' in process.versions)) return () => {};
  const target = globalThis as unknown as EventTarget;
  const listener = (event: Event): void => {
    if (!event.defaultPrevented && process.listenerCount('unhandledRejection') === 0)
      hear(get(event, 'reason'));
  };
  target.addEventListener('unhandledrejection', listener);
  return () => target.removeEventListener('unhandledrejection', listener);
}
