import type { Redactor } from '@causeline/core';
import type { Chain } from '@causeline/core/for-adapters';
import type { Event, EventHint } from '@sentry/core';

/** The key, on an event's hint, of what the integration knows about the event. */
export const NOTE: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry');

/** What is known about an event on its way through the client. */
export interface Note {
  readonly chain?: Chain;
  readonly redactor: Redactor;
  /** Present on the adapter's own events. It has the last word before `beforeSend`. */
  readonly finish?: (event: Event, hint: EventHint) => void;
  /** Set once the client has begun to process the event. */
  isTaken?: boolean;
}

export type Hint = EventHint & { [NOTE]?: Note };
