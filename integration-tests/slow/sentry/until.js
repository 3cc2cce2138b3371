import { setTimeout } from 'node:timers/promises';

/** A test waits this long only if it is about to fail. */
const PATIENCE_MS = 60_000;

/** Waits for a condition, and gives its value. */
export async function until(condition) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await setTimeout(20)) {
    const value = condition();
    if (value) return value;
  }
  throw new Error(`Still not so: ${condition}`);
}
