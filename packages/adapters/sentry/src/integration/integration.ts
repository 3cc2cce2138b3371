import { safely } from '@causeline/core/base';
import type { Client, Event } from '@sentry/core';
import { type Attachment, type Tools, attachedTools } from '../older-copies.js';
import { tooOld } from '../sdk.js';
import { type Doubles, type Verdict, createDoubles } from './doubles.js';
import { type Hint, NOTE } from './note.js';
import { beginProcessing, endProcessing, finishEvent, preprocess } from './process.js';

export const INTEGRATION_NAME = 'Causeline';

/** The first release's integration has none of the optional members. */
export interface CauselineIntegration extends Attachment {
  readonly name: string;
  setup(client: Client): void;
  /** The errors that Sentry has sent by itself. */
  readonly sent: WeakSet<object>;
  readonly doubles?: Doubles;
  /** Takes over an event that the client was already processing when the integration was added. */
  catchUp?(event: Event, hint: Hint, client: Client): Verdict;
  /** An SDK that is too old has no hook after its processors, so the adapter adds this as the last. */
  endProcessing?(event: Event, hint: Hint, client: Client): void;
}

/**
 * Gives every error event its whole chain and masks it. With an adapter, it also drops doubles.
 * `read` reads the chains while no adapter is attached.
 */
export function createIntegration(own: Pick<Tools, 'read' | 'warn'>): CauselineIntegration {
  const read: Tools['read'] = (thrown) => (attachedTools(integration) ?? own).read(thrown);
  const doubles = createDoubles();
  let isSupported = true;

  // A throw in a hook would lose the event, and make every later `flush` time out.
  function before(event: Event, hint: Hint, client: Client): void {
    if (isSupported || hint[NOTE]) safely(() => preprocess(event, hint, client, read));
  }

  function first(event: Event, hint: Hint): Verdict {
    safely(() => beginProcessing(event, hint));
    const tools = attachedTools(integration);
    const isForeignError = !event.type && event.exception?.values?.length && !hint[NOTE]?.finish;
    return tools && isForeignError ? doubles.unlessDouble(event, hint, tools) : event;
  }

  function last(event: Event, hint: Hint, client: Client): void {
    safely(() => endProcessing(event, hint, client));
  }

  const integration: CauselineIntegration = {
    name: INTEGRATION_NAME,
    tools: undefined,
    sent: doubles.sent,
    doubles,
    setup(client) {
      const problem = tooOld(client);
      isSupported = !problem;
      if (problem) own.warn(problem);

      doubles.watch(client);
      client.on('preprocessEvent', (event, hint = {}) => before(event, hint, client));
      // At the front, so that the app's processors see each failure once, and not its double too.
      client.getEventProcessors().unshift(Object.assign(first, { id: INTEGRATION_NAME }));
      const finish = (event: Event, hint: Hint = {}): void =>
        safely(() => finishEvent(event, hint));
      if (problem) client.on('beforeSendEvent', finish);
      else
        client.on('postprocessEvent', (event, hint = {}) => {
          last(event, hint, client);
          finish(event, hint);
        });
    },
    catchUp(event, hint, client) {
      before(event, hint, client);
      return first(event, hint);
    },
    endProcessing: last,
  };
  return integration;
}
