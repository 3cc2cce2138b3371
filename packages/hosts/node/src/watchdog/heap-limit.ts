// The limit that ends a process is the old generation's. `heap_size_limit` adds the young one's to it,
// which is up to 200 MB, and so can be half of the whole in a small container.

import { os } from '../builtins.js';

const MB = 2 ** 20;

/** Returns a function to read the limit, in bytes. `defaultMb` is what it would be with no flag, if that is known yet. */
export function findHeapLimit(defaultMb: () => number | undefined): () => number {
  const whole = process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
  const memory = Math.min(process.constrainedMemory() || Infinity, os.totalmem());
  const chosen =
    (flag('max-old-space-size-percentage') / 100) * memory ||
    flag('max-old-space-size') * MB ||
    flag('max-heap-size') * MB;
  return () => Math.min(chosen || Math.max(defaultMb() ?? 0, 0) * MB || whole, whole);
}

/** The last number that a flag was given, or 0. */
function flag(name: string): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ').replaceAll('_', '-');
  return Number([...flags.matchAll(new RegExp(`--${name}[= ]([\\d.]+)`, 'g'))].at(-1)?.[1] ?? 0);
}
