// Hands a report to the client, which makes the finished event of it. Nothing here waits or sends.

import type { Redactor, Report } from '@causeline/core';
import { compact } from '@causeline/core/base';
import type { Client, Event, Exception, Scope } from '@sentry/core';
import type { CaptureContext } from '../capture-context.js';
import { applyDebugIds } from '../event/debug-ids.js';
import { caughtBy, caughtOnDeviceBy, eventOf } from '../event/event.js';
import { framesIn } from '../event/exceptions.js';
import { dropSource } from '../integration/fit-event.js';
import type { CauselineIntegration } from '../integration/integration.js';
import { type Hint, NOTE, type Note } from '../integration/note.js';
import type { Tools } from '../older-copies.js';
import { type Sdk, packageOf, tooOld } from '../sdk.js';
import { sparingRequestSession } from '../sessions.js';
import { lend } from './lend.js';
import { sdkExceptionOf } from './wording.js';

/** A client that reports are sent through. */
export interface Target {
  readonly sdk: Sdk;
  readonly client: Client;
  readonly integration: CauselineIntegration;
  /** Those of the reporter that is served now. */
  tools: Tools;
}

/** A report's event and hint as the client takes them, and the call that hands them over. */
export interface Capture {
  readonly note: Note;
  run(): void;
}

export function prepareCapture(
  report: Report,
  context: CaptureContext,
  redactor: Redactor,
  target: Target,
): Capture {
  const { sdk, client, integration, tools } = target;
  const { thrown, origin, span } = context;
  const mechanism =
    packageOf(client).name === 'react-native'
      ? caughtOnDeviceBy(report, !!origin)
      : caughtBy(report);
  const event = eventOf(report, mechanism, client.getOptions().stackParser);
  const exceptions = event.exception?.values ?? [];
  const { begin, finish } = hooks(report, context, client);
  const note: Note = { chain: report.links, exceptions, redactor, begin, finish };

  // The first release's integration cannot take out what the SDK adds once it has the thrown value.
  const own =
    'thrown' in context && integration.doubles
      ? sdkExceptionOf(thrown, report, client, tools)
      : undefined;
  const hint: Hint = { event_id: report.id, [NOTE]: note };
  // A scope's level would win over the event's. It may replace only the default.
  if (report.level !== 'error') hint.captureContext = { level: report.level };
  if (own) {
    event.exception = { values: [asCaught(own, exceptions.at(-1))] };
    hint.mechanism = mechanism;
    lend(hint, thrown);
  }

  const capture = (): unknown => client.captureEvent(inScopes(event, context, target), hint);
  return {
    note,
    run: () =>
      sparingRequestSession(sdk, () =>
        sdk.withActiveSpan && (span ?? null) !== (sdk.getActiveSpan?.() ?? null)
          ? sdk.withActiveSpan(span ?? null, capture)
          : capture(),
      ),
  };
}

function asCaught(own: Exception, link: Exception | undefined): Exception {
  const { type = 'generic', handled = true } = link?.mechanism ?? {};
  return compact<Exception>({
    ...own,
    stacktrace: link?.stacktrace ?? own.stacktrace,
    mechanism: { type, handled },
  });
}

/** Ties an event to the scopes of its capture, instead of whichever are current. */
function inScopes(event: Event, context: CaptureContext, target: Target): Event {
  const { sdk, client, integration } = target;
  const { scopes, origin, double } = context;
  // Empty scopes keep a stored crash from taking this process's user, or ending its session.
  const { current, isolation } = origin
    ? { current: new sdk.Scope(), isolation: new sdk.Scope() }
    : (scopes ?? { current: sdk.getCurrentScope(), isolation: sdk.getIsolationScope() });
  const withLastProcessor = (scope: Scope): Scope =>
    scope.clone().addEventProcessor((processed, hint) => {
      integration.endProcessing?.(processed, hint, client);
      return processed;
    });
  const known = origin ?? double;
  const whole = known ? merged(known, event) : event;
  whole.sdkProcessingMetadata = {
    capturedSpanScope: tooOld(client) ? withLastProcessor(current) : current,
    capturedSpanIsolationScope: isolation,
    ...known?.sdkProcessingMetadata,
  };
  return whole;
}

function merged(known: Event, event: Event): Event {
  const tags = { ...known.tags, ...event.tags };
  return { ...known, ...event, tags, extra: { ...known.extra, ...event.extra } };
}

function hooks(
  report: Report,
  { thrown, origin, debugIds }: CaptureContext,
  client: Client,
): Required<Pick<Note, 'begin' | 'finish'>> {
  const { release, stackParser } = client.getOptions();
  return {
    begin(event) {
      if (debugIds) applyDebugIds(event, report, debugIds, stackParser);
    },
    finish(event, hint) {
      // `beforeSend` is given even a value that was kept from the processors.
      hint.originalException = thrown;
      if (!origin?.release || origin.release === release) return;
      // The files and debug ids at hand belong to another release than the one that failed.
      framesIn(event.exception?.values).forEach(dropSource);
      const stored = Object.values(debugIds ?? {});
      const images = event.debug_meta?.images?.filter(({ debug_id: id }) => stored.includes(id));
      if (images?.length) event.debug_meta = { images };
      else delete event.debug_meta;
    },
  };
}
