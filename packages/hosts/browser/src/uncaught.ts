import { get } from '@causeline/core/base';
import { type Reporter, stackLinesOf } from '@causeline/core/for-hosts';
import { errorOf, placeOf } from './error-event.js';
import { takeEarly } from './lazy/early.js';
import { listen } from './listen.js';
import { noiseOf } from './noise.js';
import { announce, unlessAnnounced } from './worker-echo.js';

/** The handlers of uncaught errors and unhandled rejections. They cancel no event, so the browser prints them. */
interface Uncaught {
  /** Returns the way to stop. */
  readonly watch: () => () => void;
  /** Reports what `lazyInit` has kept. */
  readonly catchUp: () => void;
}

export function uncaughtOf(reporter: Reporter, keepNoise = false): Uncaught {
  function handle(event: ErrorEvent | PromiseRejectionEvent, timestamp?: number): void {
    function report(thrown: unknown, mechanism: string, place?: string): void {
      const noise = !keepNoise && noiseOf(thrown, place);
      if (noise) return reporter.dropNoise(noise);
      // For a thrown string or a script that does not parse, only the event knows where.
      const data = place && stackLinesOf(thrown).length === 0 ? { location: place } : undefined;
      const origin = { mechanism, timestamp, uncaught: true, printed: true };
      reporter.report(thrown, { handled: false, data }, origin);
    }

    if (event.type !== 'error') return report(get(event, 'reason'), 'unhandledRejection');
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
  }

  return {
    watch: () => listen({ error: handle, unhandledrejection: handle }),
    catchUp() {
      const { events = [], overflow = 0 } = takeEarly() ?? {};
      if (overflow > 0) reporter.dropNoise('beforeInit', overflow);
      for (const [event, timestamp] of events) handle(event, timestamp);
    },
  };
}
