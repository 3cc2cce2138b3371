import type { Redactor } from '@causeline/core';
import type { Chain } from '@causeline/core/for-adapters';
import type { Event, EventHint, Exception } from '@sentry/core';

/** The key, on an event's hint, of what the integration knows about the event. */
export const NOTE: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry');

/** What is known about an event on its way through the client. The first release reads and writes it too. */
export interface Note {
  readonly redactor: Redactor;
  readonly chain?: Chain;
  /** The chain as it is to be sent. Processors work on copies. */
  exceptions?: readonly Exception[];
  /** On the adapter's own events, it comes before every processor. */
  readonly begin?: (event: Event) => void;
  /** Present on the adapter's own events. It has the last word before `beforeSend`. */
  readonly finish?: (event: Event, hint: EventHint) => void;
  /** Set once the client has begun to process the event. */
  isTaken?: boolean;
  /** What the first processor was given, by which to tell what the processors have changed. */
  before?: { readonly exceptions: readonly Exception[]; readonly attachments: number };
}

export type Hint = EventHint & { [NOTE]?: Note };
