import { linesOf } from '../chain/describe.js';
import type { Visit } from '../chain/walk.js';
import { get } from '../inspect.js';
import { groupOf } from '../limit/group.js';

import { stackLinesOf } from '../stack/parse.js';
import { type Sighting, fingerprintOf, groupOfFingerprint } from './build.js';
import { type CaptureOptions, LEVELS, type Level } from './report.js';

/** How an error came to be reported. Hosts and hooks say this; an app does not. */
export interface Origin {
  /** What caught it. By default that is `capture`. */
  readonly mechanism?: string | undefined;
  /** It reached a global handler, so its report is stored before anything else can happen. */
  readonly uncaught?: boolean | undefined;
  /** The hook passes it on, so it may reach a global handler next. */
  readonly rethrown?: boolean | undefined;
  /** It has been printed, or the host will print it, so no adapter prints it again. */
  readonly printed?: boolean | undefined;
  /** An error made in the function that the app called, whose callers are the call site. */
  readonly site?: Error | undefined;
  /** The id and time of a capture that came before `init`. */
  readonly id?: string | undefined;
  readonly timestamp?: number | undefined;
}

/** Notes the little that is needed to count a failure. Wrong options give way to the defaults. */
export function sight(
  visits: readonly [Visit, ...Visit[]],
  options: CaptureOptions | undefined,
  origin: Origin,
  commonTags: unknown,
): Sighting {
  const level = get(options, 'level') as Level;
  const fingerprint = fingerprintOf(get(options, 'fingerprint'));
  const callSite =
    origin.site && linesOf(visits[0]).length === 0 ? stackLinesOf(origin.site).slice(1) : [];
  return {
    timestamp: origin.timestamp ?? Date.now(),
    level: LEVELS.includes(level) ? level : 'error',
    handled: get(options, 'handled') !== false,
    mechanism: origin.mechanism ?? 'capture',
    group: fingerprint ? groupOfFingerprint(fingerprint) : groupOf(visits, callSite),
    visits,
    callSite,
    tags: [commonTags, get(options, 'tags')],
    data: get(options, 'data'),
    fingerprint,
  };
}
