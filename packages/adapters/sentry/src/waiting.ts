import type { CaptureContext } from './capture-context.js';

/** The SDK alone works on 64 events at a time, and drops any more. */
const MAX_WHOLE = 128;

/**
 * A report that waits for its turn holds the thrown value, its secrets and the scopes, of any size.
 * Only the latest may. The function that this returns notes a context, and gives an older one to
 * `lighten` if that has no event yet.
 */
export function limitWaiting(
  lighten: (context: CaptureContext) => void,
): (context: CaptureContext) => void {
  const latest: WeakRef<CaptureContext>[] = [];
  return (context) => {
    if (typeof WeakRef !== 'function' || latest.push(new WeakRef(context)) <= MAX_WHOLE) return;
    const older = latest.shift()?.deref();
    if (older && !older.event) lighten(older);
  };
}
