// The types that every part of the adapter works with: `PendingEvent`, `Connection` and `ClientListener`.

import type { Level, Problem, Report } from '@causeline/core';
import { IS_BRIEF } from '@causeline/core/base';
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
  listener?: ClientListener | undefined;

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
  /** The event's envelope. Only its headers are stored, and not the attachments. */
  envelope?: Envelope | undefined;
  /** Why it will not be sent. */
  dropped?: Problem | undefined;
  /** Resolves the client's `transport.send` with Sentry's first answer, and is then cleared. */
  answer?: ((response: TransportMakeRequestResponse) => void) | undefined;

  // In the limit and the queue.
  report?: Report | undefined;
  readonly serial?: number | undefined;
  /** The report's level at the capture. It may become `fatal` after the event has been built. */
  readonly level?: Level | undefined;
  /** Whether it is past the rate limit. One that has no event by then is built late. */
  isLimited?: boolean;
  /** What the rate limiter was given for this event. An exact repeat is counted under it too. */
  offer?: Offer | undefined;
  /** The exact repeats that have come while it was in the pipeline, and their users. */
  repeats?: number | undefined;
  users?: Set<unknown> | undefined;
  /** How many of its report's occurrences 0.2 had sent or filtered. */
  readonly settled?: number | undefined;
  /** Set while core's queue waits for the event to be built. */
  prepared?: Prepared | undefined;
}

/** Causeline's hooks and state for one Sentry client. */
export interface Connection {
  readonly client: Client;
  readonly integration: CauselineIntegration;
  /** The SDK's own transport. */
  readonly sdkTransport: SdkTransport | undefined;
  /** False if the client lacks `_processEvent`, which `interceptEvents` wraps. */
  readonly intercepts: boolean;
  /** The adapter of the latest `init`, which gets the events that the SDK captures by itself. */
  listener: ClientListener;
  /** The reports' events that are in the SDK's pipeline or on their way there, by id. */
  readonly events: Map<string | undefined, PendingEvent>;
  /** Set when a hook of the app's has thrown, until the event that it drops has ended. */
  hasHookThrown?: boolean;
  /** Set if the SDK has a global handler. `mayDecline`: it may skip this failure on purpose. */
  handlerFor(failure: Failure): { readonly mayDecline: boolean } | undefined;
  /** Hears of an envelope that is not sent, since its event is only counted. */
  onCounted?: (envelope: Envelope) => void;
  /** The context that names the active span, for a report that may be stored before its event is built. */
  activeTrace?: () => object | undefined;
  /** Flushes the client's sessions, logs and spans once a crash has been delivered. */
  afterCrash?: () => Promise<unknown> | undefined;
  /** Whether the client was set up to send at all. */
  readonly isEnabled: boolean;
  /** Whether events go anywhere: to a DSN, or to Spotlight. */
  hasReceiver: boolean;
  /** Whether the client has been neither closed nor disposed of. */
  isOpen(): boolean;
}

/** The adapter under one `init`, as a connection sees it. A later `init` does not take over its events. */
export interface ClientListener extends Pick<TransportListener, 'untilSent'> {
  readonly tools: SdkTools;
  /** An event is about to go through the SDK's pipeline. `own` is set if it is a report's. */
  intercept(
    connection: Connection,
    unprocessed: Unprocessed,
    own?: PendingEvent,
  ): PromiseLike<Event>;
  sourceOf(pending: PendingEvent, client: Client): Source;
  /** Ends the current run of repeats, since an event of the SDK's own has come between. */
  noteOther(): void;
  /** Adds an event to the limiter's count of its repeats, if any. If true, drop the event. */
  count(pending: PendingEvent, offer: Offer): boolean;
  /** An event has passed the filters, and come to the transport. */
  arrive(pending: PendingEvent): void;
  /** The app flushes the client, or with `isLast` closes it. */
  sendHeld(isLast: boolean): void;
}

export function reportOf(pending: PendingEvent): Report {
  return (pending.report ??= (pending.failure as Failure).read().report);
}

export const FILTERED: Problem = IS_BRIEF
  ? {}
  : {
      reason: "Sentry's SDK dropped it",
      advice: 'Check beforeSend, ignoreErrors, sampleRate and enabled',
    };
