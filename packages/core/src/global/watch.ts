import { safely } from '../base/inspect.js';
import { type Watcher, shared } from './shared.js';

export type { Watcher };

/**
 * Hears of each value that reaches any reporter and is not ignored, also of one that is only
 * counted or was reported before. Returns a function that removes the watcher.
 */
export function watchReports(watcher: Watcher): () => void {
  const watchers = (shared().watchers ??= new Set());
  watchers.add(watcher);
  return () => void watchers.delete(watcher);
}

export function tellWatchers(seen: Parameters<Watcher>[0]): void {
  for (const watcher of shared().watchers ?? []) safely(() => watcher(seen));
}
