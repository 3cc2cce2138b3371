import type { ExitRequest, Outcome } from '@causeline/core';
import { compact } from '@causeline/core/base';
import type { Client, Event, Scope } from '@sentry/core';
import { beforeClose } from './before-close.js';
import {
  type CauselineIntegration,
  INTEGRATION_NAME,
  createIntegration,
} from './integration/integration.js';
import { type Tools, attach } from './older-copies.js';
import type { Sdk } from './sdk.js';
import type { Job } from './send/job.js';
import { type Sender, createSender } from './send/send.js';
import { createSessions } from './sessions.js';
import { type UnlikeRepeats, createUnlikeRepeats } from './unlike-repeats.js';

const SPOTLIGHTS = ['Spotlight', 'SpotlightBrowser'];

/** One failure, whether it gets a report of its own or is counted in another's. */
export interface Failure {
  /** The id of the report that stands for it. */
  readonly id: string;
  readonly thrown: unknown;
  readonly handled: boolean;
  readonly group: string | undefined;
  readonly isCrash: boolean;
}

/** What the SDK has made of a failure by itself. */
export interface Noticed {
  readonly isSent: boolean;
  /** What the event knew that it has given up for ours. */
  readonly double: Event | undefined;
}

/** Builds a report's requests at once. It gives nothing if the client needs the event loop after all. */
export type AtExit = (job: Job) => readonly ExitRequest[] | Outcome | undefined;

/** The adapter's hold on one client. */
export interface Connection {
  readonly client: Client;
  readonly integration: CauselineIntegration;
  readonly sender: Sender;
  /** Present if reports can be sent as a process ends. */
  atExit?: AtExit | undefined;
  /** Whether the client was set up to send at all. */
  readonly isEnabled: boolean;
  /** Whether events go anywhere: to a DSN, or to Spotlight. */
  readonly hasReceiver: boolean;
  readonly hasSpotlight: boolean;
  /** Whether the client has been neither closed nor disposed of. */
  isOpen(): boolean;
  /** Does what the SDK does at the moment of a capture. */
  notice(failure: Failure): Noticed;
  readonly standsOut: UnlikeRepeats['standsOut'];
  /** Serves the reporter of a later `init`, without giving up the sends under way. */
  passTo(tools: Tools): void;
  close(): void;
}

export function connect(sdk: Sdk, client: Client, tools: Tools): Connection {
  // This does nothing if the app has added the integration itself, or an earlier `init` has.
  client.addIntegration(createIntegration(tools));
  const integration = client.getIntegrationByName(INTEGRATION_NAME) as CauselineIntegration;
  const { doubles, sent } = integration;
  let detach = attach(integration, tools);
  const sessions = createSessions(sdk, client);
  const target = { sdk, client, integration, tools };
  const { noteFiltered, standsOut } = createUnlikeRepeats(sdk);
  const sender = createSender(target, {
    onPassed: sessions.notePassed,
    onFiltered: ({ group }) => noteFiltered(group),
  });
  const hasSpotlight = SPOTLIGHTS.some((name) => client.getIntegrationByName(name));

  // Whoever flushes the SDK expects it to have every error so far. Counts wait until it is closed.
  const unhooks = [
    client.on('flush', () => target.tools.sendHeld()),
    beforeClose(client, () => {
      target.tools.sendHeld(true);
      return sender.untilSparesTried();
    }),
  ];

  // The SDK makes each event the last one before it is known to be a double.
  const lastIds = new WeakMap<Scope, string>();
  function restoreLastId(): void {
    const scope = sdk.getIsolationScope();
    if (lastIds.has(scope)) scope.setLastEventId(lastIds.get(scope));
  }
  if (doubles) doubles.onDrop = restoreLastId;

  return {
    client,
    integration,
    sender,
    isEnabled: client.getOptions().enabled !== false,
    hasReceiver: !!client.getDsn() || hasSpotlight,
    hasSpotlight,
    isOpen: () =>
      client.getOptions().enabled !== false && !!(client.getTransport() ?? !client.getDsn()),
    notice({ id, thrown, handled, group, isCrash }) {
      sessions.mark(handled, group);
      const isSent = (isCrash ? doubles?.crashes : sent)?.has(thrown as object) === true;
      if (!isSent) {
        lastIds.set(sdk.getIsolationScope(), id);
        restoreLastId();
      }
      const double = doubles?.claim(thrown);
      return { isSent, double: double && knownBy(double) };
    },
    standsOut,
    passTo(next) {
      target.tools = next;
      detach = attach(integration, next);
    },
    close() {
      sender.stop();
      for (const unhook of unhooks) unhook();
      detach();
    },
  };
}

/** What the code that caught an error for the SDK may have added, such as its span or its route. */
function knownBy(event: Event): Event {
  const { contexts, tags, extra, transaction, user } = event;
  const { normalizedRequest } = event.sdkProcessingMetadata ?? {};
  const { __serialized__: _copyOfTheValue, ...rest } = extra ?? {};
  return compact<Event>({
    contexts,
    tags,
    extra: rest,
    transaction,
    user,
    sdkProcessingMetadata: normalizedRequest && { normalizedRequest },
  });
}
