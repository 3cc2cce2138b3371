// The three moments at which an error event is worked on, whether the adapter or the SDK made it.

import { cut, digest, isError, put } from '@causeline/core/base';
import type { Client, Event, Mechanism } from '@sentry/core';
import { exceptionsOf } from '../event/exceptions.js';
import type { Tools } from '../older-copies.js';
import { fitEvent } from './fit-event.js';
import { copiesOf, linkChain, restoreChain, thrownAmong } from './link.js';
import { type Hint, NOTE, type Note } from './note.js';
import { moveMechanism, withholdPaths } from './repair.js';
import { scrub, scrubAttachment, scrubEvent } from './scrub.js';

/** The start of a fingerprint that only serves to get past Sentry's `Dedupe`. */
const PASS = 'causeline:';

/** Puts the whole chain in. That must be done this early to get source context and debug ids. */
export function preprocess(event: Event, hint: Hint, client: Client, read: Tools['read']): void {
  const found = event.exception?.values;
  if (event.type || !found?.length) return;
  const note = (hint[NOTE] ??= readForeign(event, hint, client, read));
  note.isTaken = true;
  if (!note.chain) return;
  event.exception = { values: linkChain(found, (note.exceptions ??= found), note.redactor) };
  // `Dedupe` compares only the deepest cause, so it would drop distinct wrappers, and retries.
  const identity = note.finish ? Math.random() : digest(JSON.stringify(note.chain));
  event.fingerprint = [...(event.fingerprint ?? []), `${PASS}${identity}`];
}

/** Notes what the processors are about to be given. */
export function beginProcessing(event: Event, { attachments = [], [NOTE]: note }: Hint): void {
  if (!note) return;
  const values = event.exception?.values ?? [];
  moveMechanism(values, note.exceptions ?? []);
  note.before = { exceptions: copiesOf(values), attachments: attachments.length };
  note.begin?.(event);
}

/** Takes out what served only the processors. */
export function endProcessing(event: Event, hint: Hint, client: Client): void {
  const note = hint[NOTE];
  if (!note) return;
  const fingerprint = event.fingerprint?.filter((part) => !`${part}`.startsWith(PASS));
  put(event, 'fingerprint', fingerprint?.length ? fingerprint : undefined);

  const { exceptions = [], before, redactor } = note;
  const values = event.exception?.values ?? [];
  moveMechanism(values, exceptions);
  restoreChain(values, exceptions, before?.exceptions ?? [], redactor);
  const { maxValueLength } = client.getOptions();
  if (maxValueLength) for (const link of values) link.value &&= cut(link.value, maxValueLength);
  withholdPaths(event);
}

/** Masks all that the SDK and the processors have added, and keeps the event within Sentry's limit. */
export function finishEvent(event: Event, hint: Hint): void {
  const note = hint[NOTE];
  if (!note) return;
  scrubEvent(event, note.redactor);
  // Those of the scopes come first, and are the app's own choice.
  const own = note.before?.attachments ?? Infinity;
  hint.attachments &&= hint.attachments.map((attachment, index) =>
    index < own ? attachment : scrubAttachment(attachment, note.redactor),
  );
  fitEvent(event);
  note.finish?.(event, hint);
}

/** Reads the chain of an event that Sentry made. A bare value has none, and keeps Sentry's words. */
function readForeign(
  event: Event,
  { originalException }: Hint,
  client: Client,
  read: Tools['read'],
): Note {
  const { links: chain, redactor } = read(originalException);
  if (chain.length === 1 && chain[0].synthetic && !isError(originalException)) return { redactor };

  const given = thrownAmong(event.exception?.values ?? [])?.mechanism;
  const caughtBy: Mechanism = { type: 'generic', handled: true, ...scrub(given, redactor) };
  const exceptions = exceptionsOf(chain, caughtBy, client.getOptions().stackParser);
  return { chain, exceptions, redactor };
}
