/** A lock that has been asked for. The browser releases those of a tab that has ended, however it ended. */
export interface Lock {
  /** Resolves true once it is granted, and false if it was given up first. */
  readonly isHeld: Promise<boolean>;
  /** Gives up the lock, or the request for it. */
  release(): void;
}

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

/** Whether any tab or worker holds a lock of this name. */
export async function isTaken(name: string): Promise<boolean> {
  const state = await withLocks((locks) => locks.query());
  return state?.held?.some((lock) => lock.name === name) ?? false;
}

/**
 * Asks for a lock in a way that can be taken back, which `ifAvailable` does not allow. A grant that
 * comes after `pagehide` would throw the page out of the back/forward cache.
 */
export function requestLock(name: string): Lock {
  const request = new AbortController();
  const { signal } = request;
  const released = new Promise((resolve) => signal.addEventListener('abort', resolve));
  const isHeld = new Promise<boolean>((resolve) => {
    const hold = (): unknown => (resolve(true), released);
    // Without Web Locks every tab holds the lock, since a duplicate report beats a lost one.
    void withLocks((locks) => locks.request(name, { signal }, hold)).then(() =>
      resolve(!signal.aborted),
    );
  });
  return { isHeld, release: () => request.abort() };
}
