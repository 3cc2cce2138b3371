const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;

// Chromium: Failed to fetch dynamically imported module: https://shop.test/assets/reporting.js
// Firefox: error loading dynamically imported module: https://shop.test/assets/reporting.js
// WebKit: Importing a module script failed.
const UNFETCHED = /dynamically imported module: (\S+)|^Importing a module script/;

/** Calls `load` until it succeeds, ever more slowly, and at once when the browser comes online. */
export async function loadWithRetries(load: () => unknown, isWanted: () => boolean): Promise<void> {
  const earlierLinks = preloads().length;
  let preloaded: string | undefined;

  /** A browser remembers a module that it could not fetch, and asks again only for another address. */
  function fetchAnew(error: unknown): Promise<unknown> {
    const [isUnfetched, address = preloaded] =
      UNFETCHED.exec(String((error as Error).message)) ?? [];
    if (!isUnfetched || !address) throw error;
    const fresh = new URL(address);
    fresh.searchParams.set('at', `${Date.now()}`);
    return import(/* webpackIgnore: true */ /* @vite-ignore */ fresh.href);
  }

  for (let failures = 0; isWanted(); failures++) {
    try {
      const loaded = Promise.resolve(load());
      // WebKit names no address. It remembers only a failed preload, whose link a bundler has just added.
      if (failures === 0) preloaded = preloads()[earlierLinks]?.href;
      await (failures === 0 ? loaded : loaded.catch(fetchAnew));
      return;
    } catch (error) {
      if (failures === 0) console.warn('Causeline could not be loaded, and will try again.', error);
      await pause(Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS));
    }
  }
}

function preloads(): ArrayLike<HTMLLinkElement> {
  return typeof document === 'object' ? document.querySelectorAll('link[rel=modulepreload]') : [];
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
