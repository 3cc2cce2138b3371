import { exceeds, safely } from '@causeline/core/base';
import type { Event } from '@sentry/core';
import { dropSource, framesIn } from '../event/exceptions.js';

/** Sentry's server refuses an event of more than 1 MiB. */
const MAX_EVENT_BYTES = 900_000;

/** An event with fewer frames and breadcrumbs than this is not worth measuring. */
const SMALL = 40;

/** The frames of each link that keep their source when an event is too large. */
const TOP_FRAMES = 3;

/** Source lines and breadcrumbs can push a long chain past the limit. They give way, not the chain. */
export function fitEvent(event: Event): void {
  const isOver = (): boolean =>
    exceeds({ ...event, sdkProcessingMetadata: undefined }, MAX_EVENT_BYTES);
  const exceptions = event.exception?.values ?? [];
  const size = framesIn(exceptions).length + (event.breadcrumbs?.length ?? 0);
  if (exceptions.length === 0 || size < SMALL || !safely(isOver)) return;

  for (const { stacktrace } of exceptions)
    stacktrace?.frames?.slice(0, -TOP_FRAMES).forEach(dropSource);
  while (event.breadcrumbs?.length && isOver()) {
    event.breadcrumbs = event.breadcrumbs.slice(Math.ceil(event.breadcrumbs.length / 4));
  }
}
