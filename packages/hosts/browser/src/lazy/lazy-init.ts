import { type Early, shared, takeEarly } from './early.js';
import { loadWithRetries } from './load.js';

const EVENTS = ['error', 'unhandledrejection'] as const;

/** The first errors are kept, since later ones often follow from them. */
const MAX_EVENTS = 30;

/** How long a busy page may put off the load, and how long the module may take to call `init`. */
const PATIENCE_MS = 10_000;

/**
 * Keeps a page's uncaught errors and rejections from now on, and calls `load` at the first of them
 * or when the page is idle. `load` imports a module that calls `init`, which then reports them.
 *
 * The module must call `init` as it loads, since a retry imports it directly.
 */
export function lazyInit(load: () => unknown): void {
  if (typeof load !== 'function') {
    throw new TypeError("lazyInit: pass a function, such as () => import('./reporting.js').");
  }
  // A server that renders the page has no such events.
  if (typeof addEventListener !== 'function' || shared().reporter) return;

  const early: Early = {
    events: [],
    overflow: 0,
    ...takeEarly(shared()),
    stop: () => EVENTS.forEach((type) => removeEventListener(type, keep)),
  };
  const isWaiting = (): boolean => shared().lazy === early;
  let loading: Promise<void> | undefined;

  function keep(event: ErrorEvent | PromiseRejectionEvent): void {
    if (early.events.length < MAX_EVENTS)
      early.events.push([event, Date.now(), globalThis.location?.href]);
    else early.overflow++;
    begin();
  }

  function begin(): void {
    loading ??= loadWithRetries(load, isWaiting).then(() => {
      setTimeout(() => {
        if (isWaiting()) console.warn('Causeline: the module given to lazyInit must call init.');
      }, PATIENCE_MS);
    });
  }

  shared().lazy = early;
  for (const type of EVENTS) addEventListener(type, keep);
  whenIdle(begin);
}

function whenIdle(callback: () => void): void {
  // Safari and workers have no requestIdleCallback.
  const ask = (): unknown =>
    typeof requestIdleCallback === 'function'
      ? requestIdleCallback(callback, { timeout: PATIENCE_MS })
      : setTimeout(callback);
  if (typeof document === 'object' && document.readyState !== 'complete')
    addEventListener('load', ask);
  else ask();
}
