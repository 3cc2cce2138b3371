/** The seeds of `SEEDS=1-2000`, or else a few. */
export function seeds(few) {
  const [first, last = first] = process.env.SEEDS?.split('-').map(Number) ?? [1, few];
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** Mulberry32. */
export function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}
