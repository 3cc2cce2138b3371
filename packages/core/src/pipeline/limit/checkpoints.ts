import { later } from '../../base/platform.js';

// A count is saved this soon after it has changed, and a flood costs at most a hundred writes a second.
const EVERY_MS = 500;
const MAX_AT_ONCE = 50;

/** Saves counts while they grow, so that a kill loses only the last moment's. */
export interface Checkpoints<Count> {
  changed(count: Count, now: number): void;
  /** The count has been sent, and must not be saved again. */
  forget(count: Count): void;
}

export function createCheckpoints<Count>(save: (count: Count) => void): Checkpoints<Count> {
  const unsaved = new Set<Count>();
  let due: { readonly at: number; readonly cancel: () => void } | undefined;

  function schedule(now: number): void {
    due ??= { at: now + EVERY_MS, cancel: later(EVERY_MS, saveSome) };
  }

  function saveSome(): void {
    due?.cancel();
    due = undefined;
    for (const count of [...unsaved].slice(0, MAX_AT_ONCE)) if (unsaved.delete(count)) save(count);
    if (unsaved.size > 0) schedule(Date.now());
  }

  return {
    changed(count, now) {
      unsaved.add(count);
      // A flood may keep timers from running.
      if (due && now >= due.at) saveSome();
      else schedule(now);
    },
    forget: (count) => void unsaved.delete(count),
  };
}
