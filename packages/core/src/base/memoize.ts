/** A full cache is emptied, which costs less than tracking use and is soon made good. */
const MAX_ENTRIES = 4096;
const MAX_KEY = 256;

/**
 * Remembers a pure function of short texts. Reports repeat the same frames, field names and lines
 * of source, so most of the parsing and masking needs doing only once.
 */
export function memoize<T>(compute: (text: string) => T): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => {
    if (text.length > MAX_KEY) return compute(text);
    let result = known.get(text);
    if (result === undefined) {
      if (known.size >= MAX_ENTRIES) known.clear();
      // A copy, because a line that was sliced from a huge stack would keep all of it in memory.
      const key = ` ${text}`.slice(1);
      known.set(key, (result = compute(key)));
    }
    return result;
  };
}

/** `memoize` for a function that also depends on an object, such as a redactor. Each gets its own cache. */
export function memoizeWith<Owner extends object, T>(
  compute: (text: string, owner: Owner) => T,
): (owner: Owner) => (text: string) => T {
  const caches = new WeakMap<Owner, (text: string) => T>();
  return (owner) => {
    const cached = caches.get(owner) ?? memoize((text) => compute(text, owner));
    caches.set(owner, cached);
    return cached;
  };
}
