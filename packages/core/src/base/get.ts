// The part of `inspect.ts` that `capture` needs, and so a page loads before its first paint.

/** The result of `read`, or undefined if it throws. */
export function safely<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function isArray(value: unknown): value is readonly unknown[] {
  return isObject(value) && safely(() => Array.isArray(value)) === true;
}

/** A property of anything, or undefined if it cannot be read. */
export function get(value: unknown, key: PropertyKey): unknown {
  try {
    return (value as Record<PropertyKey, unknown> | undefined)?.[key];
  } catch {
    return undefined;
  }
}

/** A property of anything, if it is a string. */
export function getText(value: unknown, key: PropertyKey): string | undefined {
  const found = get(value, key);
  return typeof found === 'string' ? found : undefined;
}
