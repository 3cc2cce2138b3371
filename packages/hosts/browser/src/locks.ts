/** Gives up a lock. */
export type Release = () => void;

/** Resolves to undefined where there are no Web Locks: on plain HTTP, and in a sandboxed frame. */
export async function withLocks<T>(
  use: (locks: LockManager) => Promise<T>,
): Promise<T | undefined> {
  try {
    return await use(navigator.locks);
  } catch {
    return undefined;
  }
}

/**
 * Takes a lock, or resolves to undefined if another tab holds it. The browser releases the locks of
 * a tab that has ended, however it ended.
 */
export function tryLock(name: string): Promise<Release | undefined> {
  return new Promise((resolve) => {
    const hold = (lock: Lock | null): unknown =>
      lock ? new Promise<void>((release) => resolve(release)) : resolve(undefined);
    // Where there are no locks everyone gets one, since a double is better than a loss.
    void withLocks((locks) => locks.request(name, { ifAvailable: true }, hold)).then(() =>
      resolve(() => {}),
    );
  });
}
