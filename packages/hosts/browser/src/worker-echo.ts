import { digest, later, sleep } from '@causeline/core/base';
import { isTaken, withLocks } from './locks.js';

// The browser repeats a worker's uncaught error to its parent, with only the message and the place.
// Nothing on that event says whether the worker has reported it, so a Web Lock does.

/** How long a worker's announcement may take to arrive, and how long it stands. */
const ARRIVES_MS = 500;
const STANDS_MS = 5000;

/** Tells this worker's parent that it has reported or ignored the error at a place. */
export function announce(place: string): void {
  const stand = (): Promise<void> => sleep(STANDS_MS);
  void withLocks((locks) => locks.request(nameOf(place), { mode: 'shared' }, stand));
}

/** Tells, a moment later, whether a worker has announced the error. */
export function askIfAnnounced(place: string, tell: (isAnnounced: boolean) => void): void {
  later(ARRIVES_MS, async () => tell(await isTaken(nameOf(place))));
}

function nameOf(place: string): string {
  return `causeline:${digest(place)}`;
}
