/** A full cache is emptied, which costs less than tracking use and is soon made good. */
const MAX_ENTRIES = 4096;
const MAX_KEY = 256;

const MAX_LATEST = 16;
const MAX_LONG_KEY = 16_384;

/**
 * Remembers a pure function of short texts. Reports repeat the same frames, field names and lines
 * of source, so most of the parsing and masking needs doing only once.
 */
export function memoize<T>(compute: (text: string) => T): (text: string) => T {
  // Engines intern the names of properties. A Map would compare the same line letter by letter each time.
  const empty = (): Record<string, T> => Object.create(null) as Record<string, T>;
  let known = empty();
  let size = 0;
  return (text) => {
    if (text.length > MAX_KEY) return compute(text);
    const result = known[text];
    if (result !== undefined) return result;
    if (++size > MAX_ENTRIES) [known, size] = [empty(), 1];
    return (known[text] = compute(copyOf(text)));
  };
}

/** `memoize` for long texts, such as a flood's stacks. Comparing with the latest few costs less than hashing. */
export function memoizeLatest<T>(compute: (text: string) => T): (text: string) => T {
  let latest: { readonly key: string; readonly result: T }[] = [];
  return (text) => {
    if (text.length > MAX_LONG_KEY) return compute(text);
    const known = latest.find(({ key }) => key === text);
    if (known) return known.result;
    const key = copyOf(text);
    const result = compute(key);
    latest = [{ key, result }, ...latest.slice(0, MAX_LATEST - 1)];
    return result;
  };
}

/** `memoize` for a function that also depends on an object, such as a redactor. Each gets its own cache. */
export function memoizeWith<Owner extends object, T>(
  compute: (text: string, owner: Owner) => T,
): (owner: Owner) => (text: string) => T {
  const caches = new WeakMap<Owner, (text: string) => T>();
  return (owner) => {
    let cached = caches.get(owner);
    if (!cached) caches.set(owner, (cached = memoize((text) => compute(text, owner))));
    return cached;
  };
}

/** A text that was sliced from a huge one would keep all of that in memory. */
function copyOf(text: string): string {
  return ` ${text}`.slice(1);
}
