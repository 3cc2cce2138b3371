import { type Reporter, stackLinesOf } from '@causeline/core/for-hosts';
import { errorOf, placeOf } from './error-event.js';
import { listen } from './listen.js';
import { noiseOf } from './noise.js';
import { announce, unlessAnnounced } from './worker-echo.js';

/** Reports uncaught errors and unhandled rejections. It cancels no event, so the browser prints them. */
export function watchUncaught(reporter: Reporter, keepNoise = false): () => void {
  function report(thrown: unknown, mechanism: string, place?: string): void {
    const noise = !keepNoise && noiseOf(thrown, place);
    if (noise) return reporter.dropNoise(noise);
    // For a thrown string or a script that does not parse, only the event knows where.
    const data = place && stackLinesOf(thrown).length === 0 ? { location: place } : undefined;
    reporter.report(thrown, { handled: false, data }, { mechanism, uncaught: true, printed: true });
  }

  return listen({
    error(event) {
      // An element's own event of this name may bubble up to here.
      if (!('lineno' in event)) return;
      const thrown: unknown = event.error ?? null;
      const place = placeOf(event);
      const pass = (): void => {
        report(thrown ?? errorOf(event), 'uncaughtException', place);
        if (place && 'importScripts' in globalThis) announce(place);
      };
      if (place && thrown === null) unlessAnnounced(place, pass);
      else pass();
    },
    unhandledrejection: ({ reason }) => report(reason, 'unhandledRejection'),
  });
}
