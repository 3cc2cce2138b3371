import type { Reporter } from '@causeline/core/internal';
import { listen } from './listen.js';

/** Stores what is unsent whenever the page may be about to end, and retries when it can again. */
export function watchPage(reporter: Reporter): { beforeCapture: () => void; stop: () => void } {
  let isLeaving = false;
  let isHandingOver = false;

  function handOver(): void {
    isHandingOver = true;
    reporter.handOver();
    isHandingOver = false;
  }

  return {
    // The app's own `pagehide` listener may run after ours, and no timer runs after that.
    beforeCapture() {
      if (isLeaving && !isHandingOver) queueMicrotask(handOver);
    },
    stop: listen({
      // A phone ends a hidden page with no further event.
      visibilitychange() {
        if (document.hidden) reporter.store();
      },
      pagehide() {
        isLeaving = true;
        handOver();
      },
      // Back from the back/forward cache. The pages in between may have sent what was stored.
      pageshow() {
        if (isLeaving) reporter.resume();
        isLeaving = false;
      },
      online: () => void reporter.flush(),
    }),
  };
}
