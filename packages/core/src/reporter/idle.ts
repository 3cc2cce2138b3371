import type { SharedReporter } from '../global/shared.js';

/** A `beforeExit` listener that captures each time must not keep the process going for ever. */
const MAX_WAITS = 3;

/**
 * Returns the host's `beforeExit` callback, which is true if it began a flush, so the event will
 * fire again. It flushes once for each batch of new reports, so a backlog cannot delay exit twice.
 */
export function waitsWhenIdle(
  reporter: Pick<SharedReporter, 'flush' | 'flushTimeout' | 'isBusy' | 'sentSoFar'>,
  waitedInVain?: () => void,
): () => boolean {
  let waits = 0;
  let sentAtLastWait: number | undefined;
  return () => {
    // `isBusy` comes last, since it sends the counts, and each send may turn the event loop again.
    if (reporter.flushTimeout === 0 || waits === MAX_WAITS || !reporter.isBusy()) return false;
    if (sentAtLastWait === reporter.sentSoFar()) return false;
    waits++;
    sentAtLastWait = reporter.sentSoFar();
    void reporter.flush(undefined, true).then((isSettled) => isSettled || waitedInVain?.());
    return true;
  };
}
