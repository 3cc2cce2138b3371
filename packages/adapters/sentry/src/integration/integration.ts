// Works on an error event in three steps, all through public API of the client: `addChain` in
// `preprocessEvent`, `begin` as the first event processor, and `finish` in `postprocessEvent`.

import type { AdapterTools, Redactor } from '@causeline/core';
import { IS_BRIEF, digest, isObject, safely } from '@causeline/core/base';
import type { Chain } from '@causeline/core/for-adapters';
import type { Client, Event, EventHint } from '@sentry/core';
import { collectable } from '../event/collection.js';
import { asUnwrapped } from '../event/links.js';
import { mergeChain } from '../event/merge.js';
import { type Added, addFields, finishChain } from './chain.js';
import { narrowDedupe } from './dedupe.js';
import { type Masks, maskAttachment, maskEvent } from './mask.js';

export const INTEGRATION_NAME = 'Causeline';

export type Read = NonNullable<AdapterTools['read']>;

/** What is known of the value behind an event. A message has no chain. */
export interface Source {
  readonly links: Chain | undefined;
  readonly redactor: Redactor;
  /** Whether `beforeReport` has changed the chain. */
  readonly isRewritten?: boolean | undefined;
  /** Comes before every processor. */
  begin?(event: Event): void;
  /** Runs after the processors and the masking, just before `beforeSend`. */
  finish?(event: Event, hint: EventHint): void;
}

/** The adapter, as far as the integration needs it. */
export interface Reporting {
  read: Read;
  /** Undefined for an event that the SDK has captured by itself. */
  sourceOf(hint: EventHint): Source | undefined;
  /** Adds Causeline's scope to an event that the SDK has captured by itself. */
  addScope(event: Event, thrown: unknown, redactor: Redactor): void;
  /** Called as the processors begin on an error or message event that is not from a report. */
  noteOther(): void;
}

export interface CauselineIntegration {
  name: string;
  setup(client: Client): void;
  afterAllSetup(client: Client): void;
  reporting?: Reporting | undefined;
  hasMasked(hint: EventHint): boolean;
  /** Takes over an event that the client was already processing when the integration was added. */
  catchUp(event: Event, hint: EventHint, client: Client): Event;
}

/** What a runtime adds to the integration. */
export interface IntegrationRuntime {
  /** What to tell the app, if its SDK is too old. */
  readonly tooOld?: (client: Client) => string | undefined;
  /** Adds to a client that has the integration, with or without the adapter. */
  readonly extend?: (client: Client) => void;
  readonly masks?: Masks;
}

interface Note {
  readonly source: Source;
  /** The source's chain, as far as the SDK's options let it be sent. */
  links?: Chain | undefined;
  /** For an event of the SDK's own: what it must share with the one before for `Dedupe` to drop it. */
  readonly identity?: string | undefined;
  added?: Added | undefined;
  /** How many attachments came from the app's scopes, and not from a processor. */
  attachments?: number;
  isMasked?: true;
}

/** Gives every error event its whole chain, and masks it. `read` serves for as long as no adapter reads. */
export function createIntegration(
  { read, warn }: Pick<Required<AdapterTools>, 'read' | 'warn'>,
  runtime: IntegrationRuntime,
): CauselineIntegration {
  const tooOld = IS_BRIEF ? undefined : runtime.tooOld;
  // Kept beside the hints, which the app's hooks see.
  const notes = new WeakMap<EventHint, Note>();

  /** An SDK that is too old cannot mask before `beforeSend`, so its own events are left alone. */
  function noteFor(event: Event, hint: EventHint, client: Client): Note | undefined {
    const source = integration.reporting?.sourceOf(hint);
    if (source || !event.exception?.values?.length || tooOld?.(client)) return source && { source };
    const { originalException: thrown } = hint;
    const { links: all, redactor } = (integration.reporting?.read ?? read)(thrown);
    const hasChain = isObject(thrown) && (!all[0].synthetic || all.length > 1 || !!all[0].data);
    const links = hasChain ? asUnwrapped(all, thrown) : undefined;
    return {
      source: { links, redactor },
      identity: links ? digest(JSON.stringify(links)) : '',
    };
  }

  /** Runs in `preprocessEvent`, or the added frames would get no debug ids and no source lines. */
  function addChain(event: Event, hint: EventHint, client: Client): void {
    const note = event.type ? undefined : noteFor(event, hint, client);
    if (!note) return;
    notes.set(hint, note);
    if (!note.source.links) return;
    const chain = (note.links = collectable(note.source.links, client.getOptions()));
    const found = event.exception?.values ?? [];
    const values = mergeChain(
      found,
      chain,
      client.getOptions().stackParser,
      note.source.isRewritten,
    );
    event.exception = { ...event.exception, values };
  }

  function begin(event: Event, hint: EventHint): Event {
    const note = notes.get(hint);
    if (!note?.source.begin && !event.type) integration.reporting?.noteOther();
    if (!note) return event;
    const { source } = note;
    safely(() =>
      source.begin
        ? source.begin(event)
        : integration.reporting?.addScope(event, hint.originalException, source.redactor),
    );
    note.attachments = hint.attachments?.length ?? 0;
    note.added = safely(() => addFields(event, note.links));
    return event;
  }

  function finish(event: Event, hint: EventHint, client: Client): void {
    const note = notes.get(hint);
    if (!note || note.isMasked) return;
    const { source, links, added, attachments = 0 } = note;
    const { redactor } = source;
    safely(() => maskEvent(event, redactor, runtime.masks));
    finishChain(event, { links, added, redactor }, client.getOptions().maxValueLength);
    hint.attachments &&= hint.attachments.map((attachment, index) =>
      index < attachments ? attachment : maskAttachment(attachment, redactor),
    );
    source.finish?.(event, hint);
    note.isMasked = true;
  }

  const integration: CauselineIntegration = {
    name: INTEGRATION_NAME,
    setup(client) {
      const problem = tooOld?.(client);
      if (problem) warn(problem);
      // A throw in a hook would lose the event.
      const guarded =
        (work: typeof finish) =>
        (event: Event, hint: EventHint = {}): void =>
          safely(() => work(event, hint, client));

      client.on('preprocessEvent', guarded(addChain));
      client.getEventProcessors().unshift(Object.assign(begin, { id: INTEGRATION_NAME }));
      client.on('postprocessEvent', guarded(finish));
      // Version 8 has only this hook, which comes after `beforeSend`.
      client.on('beforeSendEvent', guarded(finish));
    },
    // Only now are the other integrations' processors all in place.
    afterAllSetup(client) {
      narrowDedupe(client, (hint) => (notes.has(hint) ? notes.get(hint)?.identity : ''));
      runtime.extend?.(client);
    },
    hasMasked: (hint) => !!notes.get(hint)?.isMasked,
    catchUp(event, hint, client) {
      safely(() => addChain(event, hint, client));
      return begin(event, hint);
    },
  };
  return integration;
}
