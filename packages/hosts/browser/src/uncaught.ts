import { get, getText } from '@causeline/core/base';
import { type Reporter, shared, stackLinesOf } from '@causeline/core/for-hosts';
import { errorOf, placeOf } from './error-event.js';
import { takeEarly } from './lazy/early.js';
import { listen } from './listen.js';
import { noiseOf } from './noise.js';
import { announce, askIfAnnounced } from './worker-echo.js';

/** The handlers of uncaught errors and unhandled rejections. They cancel no event, so the browser prints them. */
interface Uncaught {
  /** Adds the listeners, and returns a function that removes them. */
  readonly watch: () => () => void;
  /** Reports what `lazyInit` has kept. */
  readonly catchUp: () => void;
}

export function uncaughtOf(reporter: Reporter, keepNoise = false): Uncaught {
  function handle(
    event: ErrorEvent | PromiseRejectionEvent,
    timestamp?: number,
    page?: string,
  ): void {
    const isRejection = event.type !== 'error';
    // An element's own event of this name may bubble up to here.
    if (!isRejection && !('lineno' in event)) return;
    const place = isRejection ? undefined : placeOf(event as ErrorEvent);
    const hasValue = isRejection || (get(event, 'error') ?? null) !== null;
    const thrown = isRejection
      ? reasonOf(event)
      : (get(event, 'error') ?? errorOf(event as ErrorEvent));
    const origin = {
      mechanism: isRejection ? 'unhandledRejection' : 'uncaughtException',
      message: hasValue ? undefined : getText(event, 'message'),
      timestamp,
      page,
      uncaught: true,
      printed: true,
    };

    function report(isAnnounced = false): void {
      const noise = !keepNoise && !isAnnounced && noiseOf(thrown, place);
      if (noise) reporter.dropNoise(noise);
      // For a thrown string or a script that does not parse, only the event knows where.
      const data = place && stackLinesOf(thrown).length === 0 ? { location: place } : undefined;
      if (noise || isAnnounced) reporter.skip(thrown, origin);
      else reporter.report(thrown, { handled: false, data }, origin);
      if (place && !isAnnounced && 'importScripts' in globalThis) announce(place);
    }

    if (place && !hasValue) askIfAnnounced(place, report);
    else report();
  }

  return {
    watch: () => listen({ error: handle, unhandledrejection: handle }),
    catchUp() {
      const { events = [], overflow = 0 } = takeEarly(shared()) ?? {};
      if (overflow > 0) reporter.dropNoise('beforeInit', overflow);
      for (const kept of events) handle(...kept);
    },
  };
}

/** Promise libraries such as Bluebird raise an event of their own, which has the reason in `detail`. */
function reasonOf(event: Event): unknown {
  return 'reason' in event ? event.reason : get(get(event, 'detail'), 'reason');
}
