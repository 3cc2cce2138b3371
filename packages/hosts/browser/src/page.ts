import type { Lifecycle } from '@causeline/core/for-hosts';
import { listen } from './listen.js';

/** Tells core what happens to the page. Returns the way to stop. */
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
