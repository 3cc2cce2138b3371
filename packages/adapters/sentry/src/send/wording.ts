import type { Report } from '@causeline/core';
import { getText, isObject, safely } from '@causeline/core/base';
import type { Client, Event, Exception } from '@sentry/core';
import type { Tools } from '../older-copies.js';

/** The SDK's integrations that follow an error's causes. A throw in one of them jams the client. */
const LINKERS = ['LinkedErrors', 'NativeLinkedErrors'];

const NO_FRAMES = (): never[] => [];
const IDLE = { getOptions: () => ({ stackParser: NO_FRAMES }) } as unknown as Client;

/**
 * The exception that the SDK alone would have made of a thrown value, which is what the app's filters
 * know. There is none for a value that the SDK cannot read, such as one with a getter that throws.
 */
export function sdkExceptionOf(
  thrown: unknown,
  { mechanism, links }: Report,
  client: Client,
  tools: Pick<Tools, 'read' | 'watchesWindow'>,
): Exception | undefined {
  const link = links[0];
  const own = safely(() => read(thrown, client, link.frames.length === 0));
  if (!own) return undefined;
  const ours = { type: link.type, value: link.message };
  // What `beforeReport` has taken out of a message must not come back through a processor.
  const isAsThrown = link.message === getText(thrown, 'message');
  if (!isAsThrown && link.message !== tools.read(thrown).links[0].message) return ours;
  if (!own.mechanism?.synthetic || !tools.watchesWindow) return own;

  // The host made this value of an `error` event that held none.
  if (mechanism === 'uncaughtException' && !link.synthetic) return ours;
  if (mechanism !== 'unhandledRejection') return own;
  // The browser SDK's handler of rejections has words of its own.
  const value = isObject(thrown)
    ? (own.value ?? '').replace('captured as exception', 'captured as promise rejection')
    : `Non-Error promise rejection captured with value: ${String(thrown)}`;
  return { type: own.type === 'Error' ? 'UnhandledRejection' : (own.type ?? 'Error'), value };
}

function read(thrown: unknown, client: Client, needsFrames: boolean): Exception | undefined {
  // Without a stack of its own, the SDK would give a value the frames of this call.
  const syntheticException = { name: 'Error', message: '', stack: '' };
  let event: Event | undefined;
  const options = client.getOptions();
  const { stackParser } = options;
  try {
    // Parsing is most of this call's cost.
    if (!needsFrames) options.stackParser = NO_FRAMES;
    // It is a promise that calls back at once.
    void client.eventFromException(thrown, { syntheticException }).then((made) => (event = made));
  } finally {
    options.stackParser = stackParser;
  }

  const hint = { originalException: thrown };
  for (const name of LINKERS)
    client
      .getIntegrationByName(name)
      ?.preprocessEvent?.({ exception: { values: [{}] } }, hint, IDLE);
  // Some processors copy the value's fields.
  if (isObject(thrown)) Object.values(thrown);
  return event?.exception?.values?.at(-1);
}
