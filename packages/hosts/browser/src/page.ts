import type { Lifecycle } from '@causeline/core/for-hosts';
import { listen } from './listen.js';

/** Passes the page's life cycle events to core. Returns a function that removes the listeners. */
export function watchPage(lifecycle: Lifecycle): () => void {
  return listen({
    // A phone ends a hidden page with no further event.
    visibilitychange() {
      if (document.hidden) lifecycle.hidden();
    },
    pagehide: () => lifecycle.ending(),
    pageshow: () => lifecycle.back(),
    online: () => lifecycle.online(),
  });
}
