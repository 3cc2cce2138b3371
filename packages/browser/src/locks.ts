/**
 * Takes a Web Lock if it is free. Resolves to the way to release it, or to undefined if another tab
 * or worker holds it. The browser releases the locks of one that has ended, however it ended.
 */
export function tryLock(name: string): Promise<(() => void) | undefined> {
  return new Promise<(() => void) | undefined>((resolve, reject) => {
    navigator.locks
      .request(name, { ifAvailable: true }, (lock) =>
        lock ? new Promise<void>((release) => resolve(release)) : resolve(undefined),
      )
      .catch(reject);
    // Plain HTTP has no locks. There everyone gets one, since a double is better than a loss.
  }).catch(() => () => {});
}
