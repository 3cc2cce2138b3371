import type { Outcome, Report } from '@causeline/core';
import { holdUntil, later, safely, sleep } from '@causeline/core/base';
import { isCrash, outcomeOfStatus } from '@causeline/core/for-adapters';
import type { Client, Event } from '@sentry/core';
import { type CaptureContext, letGo, settleOne } from '../capture-context.js';
import { type Hint, NOTE, type Note } from '../integration/note.js';
import { MAX_SPARES_MS, takeOver } from '../spares.js';
import { createAnswer } from './answer.js';
import { type Target, prepareCapture } from './capture.js';
import { FILTERED, type Job, UNCONFIRMED } from './job.js';
import { addRepeats, recordRepeats } from './repeats.js';
import { type Tell, watchTransport } from './transport.js';

/** How often the client is asked whether it is idle, and how long it may take to say so. */
const ASK_EVERY_MS = 25;
const ASK_TIMEOUT_MS = 10;

/** Spotlight gives no answer. This is the time that its request is given to leave. */
const SPOTLIGHT_MS = 200;

/** How long a crash that has arrived waits for whatever else the client had yet to send. */
const REST_MS = 500;

/** Sends reports through one client. */
export interface Sender {
  /** Tells what became of the report. With `drains`, a crash also takes along all that the client holds. */
  send(job: Job, drains: boolean): PromiseLike<Outcome>;
  /** Gives a report to the client, unless that is working on it. A later `send` takes up the answer. */
  begin(job: Job): void;
  /** Whether this event is a report's that has left the client and has no answer. */
  isOwn(eventId: string | undefined): boolean;
  /** For a report that an idle client has not let out: whether that is the app's choice. */
  isFiltered(context: CaptureContext): boolean;
  /** Gives the client the next spare of a count that it has filtered. False if there is none. */
  trySpare(context: CaptureContext): boolean;
  /** What to wait for, while a count with spares may yet be dropped. */
  untilSparesTried(): Promise<unknown> | undefined;
  stop(): void;
}

interface Sending extends Job {
  readonly resolve: Tell;
  readonly answer: PromiseLike<Outcome>;
  readonly since: number;
}

/** Who hears what the app's filters have made of a report. */
interface Listeners {
  readonly onPassed: (report: Report, event: Event) => void;
  readonly onFiltered: (report: Report) => void;
}

export function createSender(target: Target, { onPassed, onFiltered }: Listeners): Sender {
  const { client } = target;
  const expected = watchTransport(client)?.expected;
  /** The events that the client is still working on, or has dropped. */
  const inside = new Map<Note | undefined, Sending>();
  /** The events that have left the client, by id, until it has answered. */
  const outside = new Map<string | undefined, Sending>();
  const begun = new WeakMap<CaptureContext, PromiseLike<Outcome>>();

  function expect({ event_id: id }: Event, sending: Sending): void {
    outside.set(id, sending);
    expected?.set(id, sending.resolve);
  }

  const unhooks = [
    client.on('beforeSendEvent', (event, hint: Hint = {}) => {
      const sending = inside.get(hint[NOTE]);
      if (!sending) return;
      inside.delete(hint[NOTE]);
      const { attachments = [] } = hint;
      // A report may wait long for a retry, and the thrown value can be of any size.
      Object.assign(sending.context, { event, attachments });
      letGo(sending.context);
      expect(event, sending);
      onPassed(sending.report, event);
    }),
    client.on('beforeEnvelope', (envelope) => {
      const sending = outside.get(envelope[0].event_id as string | undefined);
      if (sending) addRepeats(envelope, sending.report, client);
    }),
    client.on('afterSendEvent', ({ event_id: id }, answer) => {
      const sending = outside.get(id);
      outside.delete(id);
      if (!sending || expected?.delete(id) === false) return;
      // The watch never saw it: there is no transport or none to watch, or the client has been closed.
      if (!client.getDsn()) later(SPOTLIGHT_MS, () => sending.resolve('delivered', UNCONFIRMED));
      else sending.resolve(outcomeOfStatus(answer?.statusCode), { status: answer?.statusCode });
    }),
  ];

  function noteOf(context: CaptureContext): Note | undefined {
    for (const [note, sending] of inside) if (sending.context === context) return note;
    return undefined;
  }

  /** An event that was never processed was sampled out, or found the client's buffer full. */
  function isFiltered(note: Note | undefined): boolean {
    return note?.isTaken ?? (client.getOptions().sampleRate ?? 1) < 1;
  }

  /**
   * No hook fires for a dropped event: it shows only by not having left when the client is idle.
   * Each has its own watch, since an edge runtime cancels the timers of a request that has ended.
   */
  async function watchForDrop(note: Note, sending: Sending): Promise<void> {
    while (inside.has(note) && !(await isIdle(client))) await sleep(ASK_EVERY_MS);
    if (!inside.delete(note)) return;
    const { report, resolve } = sending;
    if (!isFiltered(note)) return resolve('retry', { reason: "its client's buffer is full" });
    if (safely(() => trySpare(sending))) return;
    recordRepeats(report, client);
    onFiltered(report);
    resolve('delivered', FILTERED);
  }

  function trySpare(sending: Sending | undefined): boolean {
    const spare = sending?.spares.shift();
    if (!sending || !spare?.report || sending.report.occurrences < 2) return false;
    if (Date.now() - sending.since > MAX_SPARES_MS) return false;
    const report = takeOver(spare.report, sending.report);
    settleOne(sending.context);
    capture({ ...sending, report, redactor: spare.redactor ?? sending.redactor }, spare);
    return true;
  }

  /** Gives the client a report, in the scopes of `source`. */
  function capture(sending: Sending, source: CaptureContext): void {
    // An attempt that never left the client gives way to this one.
    inside.delete(noteOf(sending.context));
    const { note, run } = prepareCapture(sending.report, source, sending.redactor, target);
    inside.set(note, sending);
    run();
    void watchForDrop(note, sending);
  }

  function start(job: Job): PromiseLike<Outcome> {
    const { context, explain } = job;
    const { answer, give } = createAnswer();
    const resolve: Tell = (outcome, problem) => (problem && explain?.(problem), give(outcome));
    // In Node 20, a property after a spread is slow to add.
    const sending: Sending = { resolve, answer, since: Date.now(), ...job };
    if (context.event) {
      expect(context.event, sending);
      client.sendEvent({ ...context.event }, { attachments: context.attachments ?? [] });
    } else capture(sending, context);
    return answer;
  }

  return {
    send(job, drains) {
      const answer = begun.get(job.context) ?? start(job);
      begun.delete(job.context);
      return drains && isCrash(job.report) ? withTheRest(answer, client) : answer;
    },
    begin(job) {
      if (!noteOf(job.context)) begun.set(job.context, start(job));
    },
    isOwn: (id) => outside.has(id),
    isFiltered: (context) => isFiltered(noteOf(context)),
    trySpare: (context) => trySpare(inside.get(noteOf(context))),
    untilSparesTried() {
      const counts = [...inside.values()].filter(({ spares }) => spares.length > 0);
      if (counts.length === 0) return undefined;
      const answers = Promise.all(counts.map(({ answer }) => answer));
      return holdUntil(Promise.race([answers, sleep(MAX_SPARES_MS)]));
    },
    stop() {
      for (const unhook of unhooks) unhook();
      for (const id of outside.keys()) expected?.delete(id);
      inside.clear();
      outside.clear();
    },
  };
}

/** `flush` would also send what the client holds back on purpose, so it serves only a minified client. */
function isIdle(client: Client): PromiseLike<boolean> {
  const { _isClientDoneProcessing: ask } = client as unknown as {
    _isClientDoneProcessing?: Client['flush'];
  };
  const asking = ask ? ask.call(client, ASK_TIMEOUT_MS) : client.flush(ASK_TIMEOUT_MS);
  return asking.then(Boolean, () => false);
}

/** Sentry's own crash handler sends the sessions, logs, spans and events that are waiting. */
async function withTheRest(answer: PromiseLike<Outcome>, client: Client): Promise<Outcome> {
  const flushing = client.flush(REST_MS).then(Boolean, () => false);
  const outcome = await answer;
  if (outcome === 'delivered') await Promise.race([flushing, sleep(REST_MS)]);
  return outcome;
}
