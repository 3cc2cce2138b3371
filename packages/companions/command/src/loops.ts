import { LoopGuard } from '@causeline/companions-base';
import { type Call, reportLoop } from './call.js';

/** How deep a step may be within others of its kind. */
const MAX_DEPTH = 200;

/** Gives the way to take a step for a call. Steps that keep causing one another are stopped. */
export function guardCalls(maxSteps: number): (call: Call, step: () => void) => void {
  let latest: Call;
  const guard = new LoopGuard({ maxSteps, maxDepth: MAX_DEPTH, onLoop: () => reportLoop(latest) });
  return (call, step) => {
    latest = call;
    guard.pass(step);
  };
}

/**
 * A loop that awaits its runs is the app's own, and is only made to wait for the event loop. The
 * limit is above that of any other guard, which thus gets to stop a loop that passes through both.
 */
export function guardAwaitedCalls(): LoopGuard {
  return new LoopGuard({ maxSteps: 100_000 });
}
