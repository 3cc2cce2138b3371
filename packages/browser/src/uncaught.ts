import type { Reporter } from '@causeline/core/internal';
import { errorOf } from './error-event.js';
import { listen } from './listen.js';
import { noiseOf } from './noise.js';

/** Reports uncaught errors and unhandled rejections. It cancels no event, so the browser prints them. */
export function watchUncaught(reporter: Reporter, keepNoise = false): () => void {
  function report(thrown: unknown, mechanism: string): void {
    const noise = !keepNoise && noiseOf(thrown);
    if (noise) reporter.dropNoise(noise);
    else reporter.report(thrown, { handled: false }, { mechanism, uncaught: true, printed: true });
  }

  return listen({
    error(event) {
      // An element's own event of this name may bubble up to here.
      if ('lineno' in event) report(event.error ?? errorOf(event), 'uncaughtException');
    },
    unhandledrejection: ({ reason }) => report(reason, 'unhandledRejection'),
  });
}
