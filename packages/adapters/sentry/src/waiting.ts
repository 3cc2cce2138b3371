import type { Outcome } from '@causeline/core';
import { isThenable } from '@causeline/core/base';
import type { CaptureContext } from './capture-context.js';

/** The SDK alone works on 64 events at a time, and drops any more. */
const MAX_WHOLE = 128;

/**
 * A report that waits for its turn holds the thrown value, its secrets and the scopes, of any size.
 * Only the latest may.
 */
export interface Waiting {
  add(context: CaptureContext): void;
  /** Forgets a context once this answer has settled its report. */
  until(answer: Outcome | PromiseLike<Outcome>, context: CaptureContext): void;
}

/** `lighten` is given each older context that has no event yet. */
export function limitWaiting(lighten: (context: CaptureContext) => void): Waiting {
  const whole = new Set<CaptureContext>();
  return {
    add(context) {
      if (whole.add(context).size <= MAX_WHOLE) return;
      const oldest = whole.values().next().value as CaptureContext;
      whole.delete(oldest);
      if (!oldest.event) lighten(oldest);
    },
    until(answer, context) {
      const hear = (outcome: Outcome): void => {
        if (outcome === 'delivered' || outcome === 'refused') whole.delete(context);
      };
      if (isThenable(answer)) answer.then(hear, () => {});
      else hear(answer);
    },
  };
}
