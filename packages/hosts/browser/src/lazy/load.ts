const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;

// Failed to fetch dynamically imported module: https://shop.test/assets/reporting.js
const UNFETCHED = /^Failed to fetch dynamically imported module: (\S+)$/;

/** Calls `load` until it succeeds, ever more slowly, and at once when the browser comes online. */
export async function loadWithRetries(load: () => unknown, isWanted: () => boolean): Promise<void> {
  for (let failures = 0; isWanted(); failures++) {
    try {
      const loaded = Promise.resolve(load());
      await (failures === 0 ? loaded : loaded.catch(fetchAnew));
      return;
    } catch (error) {
      if (failures === 0) console.warn('Causeline could not be loaded, and will try again.', error);
      await pause(Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS));
    }
  }
}

/** Chromium remembers a module that it could not fetch, and asks again only for another address. */
async function fetchAnew(error: Partial<Error> | undefined): Promise<void> {
  const [, address] = UNFETCHED.exec(error?.message ?? '') ?? [];
  if (!address) throw error;
  const fresh = new URL(address);
  fresh.searchParams.set('at', `${Date.now()}`);
  await import(/* webpackIgnore: true */ /* @vite-ignore */ fresh.href);
}

function pause(ms: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(end, ms);
    addEventListener('online', end);
    function end(): void {
      clearTimeout(timer);
      removeEventListener('online', end);
      resolve();
    }
  });
}
