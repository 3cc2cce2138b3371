// The three things that every part of the adapter works with.

import type { Level, Problem, Report } from '@causeline/core';
import type { Failure, Offer, Prepared, SdkTools } from '@causeline/core/for-adapters';
import type { Client, Envelope, Event, TransportMakeRequestResponse } from '@sentry/core';
import type { DebugIds } from './event/debug-ids.js';
import type { CauselineIntegration, Source } from './integration/integration.js';
import type { Unprocessed } from './private-members.js';
import type { SdkTransport, TransportListener } from './transport/transport.js';

/** One error event, from its capture to Sentry's answer. To core, this is a report's context. */
export interface PendingEvent {
  id?: string | undefined;
  connection?: Connection | undefined;
  owner?: Owner | undefined;

  // Before the SDK's pipeline. These hold the thrown value and the scopes, and are let go after it.
  failure?: Failure | undefined;
  unprocessed?: Unprocessed | undefined;
  trace?: object | undefined;
  /** Runs a function in the async context of the capture, for an event that has had to wait. */
  inContext?: (<T>(work: () => T) => T) | undefined;

  // For a report that an earlier process stored before its event was built.
  /** What the scopes and options said in that process. */
  readonly origin?: Event | undefined;
  /** The debug ids that its files had there. */
  readonly debugIds?: DebugIds | undefined;

  // After the pipeline.
  /** The event as it left the client. A retry sends this, so no hook or sampler sees it twice. */
  event?: Event | undefined;
  /** What it left in. Only the headers are stored, and not the attachments. */
  envelope?: Envelope | undefined;
  /** Why it will not be sent. */
  dropped?: Problem | undefined;
  /** Tells the client of the first answer, and is then let go. */
  answer?: ((response: TransportMakeRequestResponse) => void) | undefined;

  // In the limit and the queue.
  report?: Report | undefined;
  readonly serial?: number | undefined;
  /** The report's level at the capture. It may become `fatal` after the event has been built. */
  readonly level?: Level | undefined;
  /** Whether it is past the rate limit. One that has no event by then is built late. */
  isLimited?: boolean;
  /** What the limit was told of it, which an exact repeat shares. */
  offer?: Offer | undefined;
  /** The exact repeats that have come while it was in the pipeline, and their users. */
  repeats?: number | undefined;
  users?: Set<unknown> | undefined;
  /** How many of its report's occurrences 0.2 had sent or filtered. */
  readonly settled?: number | undefined;
  /** Set while core's queue waits for the event to be built. */
  prepared?: Prepared | undefined;
}

/** All that is put into one client. */
export interface Connection {
  readonly client: Client;
  readonly integration: CauselineIntegration;
  /** The SDK's own transport. */
  readonly sdkTransport: SdkTransport | undefined;
  /** False if the SDK lacks the private member that tells how each event ends. */
  readonly intercepts: boolean;
  /** The owner of the events that the SDK captures by itself. */
  owner: Owner;
  /** The reports' events that are in the SDK's pipeline or on their way there, by id. */
  readonly events: Map<string | undefined, PendingEvent>;
  /** Set when a hook of the app's has thrown, until the event that it drops has ended. */
  hasHookThrown?: boolean;
  /** The SDK's own global handler for such a failure, and whether that leaves one out only on purpose. */
  handlerFor(failure: Failure): { readonly mayDecline: boolean } | undefined;
  /** Hears of an envelope that is not sent, since its event is only counted. */
  onCounted?: (envelope: Envelope) => void;
  /** The context that names the active span, for a report that may be stored before its event is built. */
  activeTrace?: () => object | undefined;
  /** What a crash that has arrived still waits for. */
  afterCrash?: () => Promise<unknown> | undefined;
  /** Whether the client was set up to send at all. */
  readonly isEnabled: boolean;
  /** Whether events go anywhere: to a DSN, or to Spotlight. */
  hasReceiver: boolean;
  /** Whether the client has been neither closed nor disposed of. */
  isOpen(): boolean;
}

/** The adapter under one `init`, as a connection sees it. A later `init` does not take over its events. */
export interface Owner extends Pick<TransportListener, 'untilSent'> {
  readonly tools: SdkTools;
  /** An event is about to go through the SDK's pipeline. `own` is set if it is a report's. */
  intercept(
    connection: Connection,
    unprocessed: Unprocessed,
    own?: PendingEvent,
  ): PromiseLike<Event>;
  sourceOf(pending: PendingEvent, client: Client): Source;
  /** An event that is no report's has come to the processors. */
  noteOther(): void;
  /** Counts an event that has passed the filters, if the limit would. It must then be dropped. */
  count(pending: PendingEvent, offer: Offer): boolean;
  /** An event has passed the filters, and come to the transport. */
  arrive(pending: PendingEvent): void;
  /** The app flushes the client, or with `isLast` closes it. */
  sendHeld(isLast: boolean): void;
}

export function reportOf(pending: PendingEvent): Report {
  return (pending.report ??= (pending.failure as Failure).read().report);
}

export const FILTERED: Problem = {
  reason: "Sentry's SDK dropped it",
  advice: 'Check beforeSend, ignoreErrors, sampleRate and enabled',
};
