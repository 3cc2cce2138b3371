import type { Outcome, Redactor, Report } from '@causeline/core';
import { later } from '@causeline/core/base';
import { outcomeOfStatus } from '@causeline/core/for-adapters';
import type { Client, Event } from '@sentry/core';
import { createAnswer } from './answer.js';
import type { CaptureContext } from './capture-context.js';
import { eventOf } from './event.js';
import { dropSource } from './fit-event.js';
import { NOTE, type Note } from './note.js';
import type { Sdk } from './sdk.js';

/** An event that has not left the client by then may have been filtered, so the client is asked. */
const ASK_AFTER_MS = 25;
const ASK_TIMEOUT_MS = 1000;

/** Sends one report through a client, and tells what became of it. */
export type Send = (
  report: Report,
  context: CaptureContext,
  redactor: Redactor,
) => PromiseLike<Outcome>;

interface Sending {
  readonly context: CaptureContext;
  readonly note: Note;
  readonly resolve: (outcome: Outcome) => void;
}

/** The client's `flush` is true even when the server is down. Only its hooks tell the truth. */
export function createSender(sdk: Sdk, client: Client): { send: Send; stop: () => void } {
  const sendings = new Map<string | undefined, Sending>();
  /** The sendings whose events the client is still working on, or has dropped. */
  const inside = new Set<Sending>();
  let isWatching = false;

  const unhooks = [
    client.on('beforeSendEvent', (event) => {
      const sending = sendings.get(event.event_id);
      if (!sending) return;
      // A report may wait long for a retry, and the thrown value can be of any size.
      Object.assign(sending.context, { event, thrown: undefined });
      inside.delete(sending);
    }),
    client.on('afterSendEvent', (event, { statusCode, headers }) =>
      sendings.get(event.event_id)?.resolve(outcomeOfStatus(statusCode, headers?.['retry-after'])),
    ),
  ];

  /** No hook fires for a dropped event: it shows only by not having left when the client is idle. */
  async function watchForDrops(): Promise<void> {
    isWatching = true;
    while (inside.size > 0) {
      const suspects = [...inside];
      await new Promise<void>((resolve) => later(ASK_AFTER_MS, resolve));
      if (!suspects.some((sending) => inside.has(sending))) continue;
      if (!(await client.flush(ASK_TIMEOUT_MS).then(Boolean, () => false))) continue;
      // An event that was never processed was sampled out, or found the client's buffer full.
      const isSampled = (client.getOptions().sampleRate ?? 1) < 1;
      for (const { note, resolve } of suspects.filter((sending) => inside.has(sending))) {
        resolve(note.isTaken || isSampled ? 'delivered' : 'retry');
      }
    }
    isWatching = false;
  }

  const send: Send = (report, context, redactor) => {
    const { answer, give } = createAnswer();
    // An attempt that never got an answer gives way to this one.
    sendings.get(report.id)?.resolve('retry');
    const sending: Sending = {
      context,
      note: { chain: report.links, redactor, finish: finisher(context, client) },
      resolve(outcome) {
        sendings.delete(report.id);
        inside.delete(sending);
        give(outcome);
      },
    };
    sendings.set(report.id, sending);
    if (context.event) client.sendEvent({ ...context.event });
    else {
      inside.add(sending);
      const hint = { event_id: report.id, [NOTE]: sending.note };
      client.captureEvent(inContext(report, context, sdk, client), hint);
      if (!isWatching) void watchForDrops();
    }
    return answer;
  };

  return {
    send,
    stop() {
      for (const unhook of unhooks) unhook();
      sendings.clear();
      inside.clear();
    },
  };
}

/** A report's event, tied to the scopes of its capture instead of whichever are current. */
function inContext(
  report: Report,
  { scopes, trace, origin }: CaptureContext,
  sdk: Sdk,
  client: Client,
): Event {
  const event = eventOf(report, client.getOptions().stackParser);
  // Empty scopes keep a stored crash from taking this process's user, or ending its session.
  const { current, isolation } = origin
    ? { current: new sdk.Scope(), isolation: new sdk.Scope() }
    : (scopes ?? { current: sdk.getCurrentScope(), isolation: sdk.getIsolationScope() });
  return {
    ...(trace && { contexts: { trace } }),
    ...origin,
    ...event,
    tags: { ...origin?.tags, ...event.tags },
    extra: { ...origin?.extra, ...event.extra },
    sdkProcessingMetadata: { capturedSpanScope: current, capturedSpanIsolationScope: isolation },
  };
}

function finisher({ thrown, origin }: CaptureContext, client: Client): NonNullable<Note['finish']> {
  return (event, hint) => {
    // Given earlier, the SDK would write a mark on it and add its causes again, unredacted.
    hint.originalException = thrown;
    if (!origin?.release || origin.release === client.getOptions().release) return;
    // The files and debug ids at hand belong to another release than the one that failed.
    delete event.debug_meta;
    for (const { stacktrace } of event.exception?.values ?? [])
      stacktrace?.frames?.forEach(dropSource);
  };
}
