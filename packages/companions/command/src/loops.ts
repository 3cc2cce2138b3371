import { LoopGuard } from '@causeline/companions-base';
import { type Call, reportLoop } from './call.js';

/** How deep a step may be within others of its kind. */
const MAX_DEPTH = 200;

type Guard = (call: Call, step: () => void, onDrop?: () => void) => void;

/** Gives a function to take a step for a call. Steps that keep causing one another are stopped. */
export function guardCalls(maxSteps: number): Guard {
  let latest: Call;
  const guard = new LoopGuard({ maxSteps, maxDepth: MAX_DEPTH, onLoop: () => reportLoop(latest) });
  return (call, step, onDrop) => {
    latest = call;
    guard.pass(step, { onDrop });
  };
}

/**
 * A loop that awaits its runs is the app's own, and is only made to wait for the event loop. The
 * limit is above that of any other guard, which thus gets to stop a loop that passes through both.
 */
export function guardAwaitedCalls(): LoopGuard {
  return new LoopGuard({ maxSteps: 100_000 });
}

let announcements = 0;

/** Tells listeners and hooks how a run ended. */
export function announce(tell: () => void): void {
  announcements++;
  try {
    tell();
  } finally {
    announcements--;
  }
}

/** Whether a call made now comes from the end of a run, of any command, and not from the app's own loop. */
export function isAnnouncing(): boolean {
  return announcements > 0;
}
