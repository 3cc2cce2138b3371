import { safely } from '../inspect.js';
import { shared } from './shared.js';

/** A value that the reporter has dealt with. */
interface Passed {
  readonly value: unknown;
  /** The id of the report that stands for it. */
  readonly id: string;
  readonly handled: boolean;
}

export type Watcher = (passed: Passed) => void;

/**
 * Hears of each value that reaches any reporter and is not ignored, also of one that is only
 * counted or was reported before. Returns the way to stop.
 */
export function watchReports(watcher: Watcher): () => void {
  const watchers = (shared().watchers ??= new Set());
  watchers.add(watcher);
  return () => void watchers.delete(watcher);
}

export function tellWatchers(passed: Passed): void {
  for (const watcher of shared().watchers ?? []) safely(() => watcher(passed));
}
