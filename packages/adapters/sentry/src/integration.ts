import { cut, digest, isError, put, safely } from '@causeline/core/base';
import type { Client, Event } from '@sentry/core';
import { unlessDouble } from './doubles.js';
import { exceptionsOf } from './exceptions.js';
import { fitEvent } from './fit-event.js';
import { type Hint, NOTE, type Note } from './note.js';
import { type Attachment, type Tools, attachedTools } from './older-copies.js';
import { repair } from './repair.js';
import { scrubEvent } from './scrub.js';

export const INTEGRATION_NAME = 'Causeline';

/** The start of a fingerprint that only serves to get past Sentry's `Dedupe`. */
const PASS = 'causeline:';

export interface CauselineIntegration extends Attachment {
  readonly name: string;
  setup(client: Client): void;
  processEvent(event: Event, hint: Hint): Event | null | Promise<Event | null>;
  /** The errors that Sentry has sent by itself. */
  readonly sent: WeakSet<object>;
}

/**
 * Gives every error event its whole chain and masks it. With an adapter, it also drops doubles.
 * `defaultRead` reads the chains while no adapter is attached.
 */
export function createIntegration(defaultRead: Tools['read']): CauselineIntegration {
  /** Links must be built this early to get source context and debug ids. */
  function preprocess(event: Event, hint: Hint, client: Client): void {
    if (event.type || !event.exception?.values?.length) return;
    const read = attachedTools(integration)?.read ?? defaultRead;
    const note = (hint[NOTE] ??= readForeign(event, hint, client, read));
    note.isTaken = true;
    if (!note.chain) return;
    // `Dedupe` compares only the deepest cause, so it would drop distinct wrappers, and retries.
    const identity = note.finish ? Math.random() : digest(JSON.stringify(note.chain));
    event.fingerprint = [...(event.fingerprint ?? []), `${PASS}${identity}`];
  }

  function postprocess(event: Event, hint: Hint, client: Client): void {
    const note = hint[NOTE];
    if (!note) return;
    const fingerprint = event.fingerprint?.filter((part) => !part.startsWith(PASS));
    put(event, 'fingerprint', fingerprint?.length ? fingerprint : undefined);

    const values = event.exception?.values ?? [];
    if (note.chain) repair(values, note.chain, client);
    else
      for (const exception of values)
        exception.value &&= cut(exception.value, 8192, note.redactor.text);
    scrubEvent(event, note.redactor);
    fitEvent(event);
    note.finish?.(event, hint);
  }

  const integration: CauselineIntegration = {
    name: INTEGRATION_NAME,
    tools: undefined,
    sent: new WeakSet(),
    setup(client) {
      // A throw in a hook would lose the event, and make every later `flush` time out.
      client.on('preprocessEvent', (event, hint = {}) =>
        safely(() => preprocess(event, hint, client)),
      );
      client.on('postprocessEvent', (event, hint = {}) =>
        safely(() => postprocess(event, hint, client)),
      );
    },
    processEvent(event, hint) {
      const tools = attachedTools(integration);
      return tools ? unlessDouble(event, hint, tools, integration.sent) : event;
    },
  };
  return integration;
}

/** Replaces the exceptions of an event that Sentry made, unless Sentry knows more than the value shows. */
function readForeign(
  event: Event,
  { originalException }: Hint,
  client: Client,
  read: Tools['read'],
): Note {
  const { links: chain, redactor } = read(originalException);
  const thrown = event.exception?.values?.at(-1);
  const isBareValue = chain.length === 1 && chain[0].synthetic && !isError(originalException);
  if (!thrown || isBareValue) return { redactor };

  const caughtBy = { type: 'generic', handled: true, ...thrown.mechanism };
  event.exception = { values: exceptionsOf(chain, caughtBy, client.getOptions().stackParser) };
  return { chain, redactor };
}
