// Release health. The SDK marks a session as it captures an event, but a report may be sent long
// after its failure, and a repeat never. So each failure marks the session that it happened in.

import type { Client, Event, Session } from '@sentry/core';
import type { Sdk } from './sdk.js';

/** How many kinds of failure are remembered. */
const MAX_KINDS = 500;

interface RequestSession {
  status: 'ok' | 'errored' | 'crashed';
}

/** What decides whether two failures mark a session alike. */
interface Kind {
  readonly group: string;
  readonly handled: boolean;
}

/** Marks the sessions of one client. */
export interface Sessions {
  /** Notes what the app's filters and `beforeSend` have made of a failure. */
  notePassed(kind: Kind, event: Event): void;
  mark(handled: boolean, group: string | undefined): void;
}

export function createSessions(sdk: Sdk, client: Client): Sessions {
  const passed = new Map<string, Event>();
  // It is protected, but only the client knows which status its platform gives an unhandled error.
  const { _updateSessionFromEvent: update } = client as unknown as {
    _updateSessionFromEvent?: (session: Session, event: Event) => void;
  };

  return {
    notePassed({ group, handled }, { exception }) {
      if (passed.size >= MAX_KINDS) passed.clear();
      const isUnhandled = exception?.values?.some(({ mechanism }) => mechanism?.handled === false);
      const mechanism = { type: 'generic', handled: !isUnhandled };
      passed.set(`${group} ${handled}`, { exception: { values: [{ mechanism }] } });
    },
    mark(handled, group) {
      // As in the SDK, a request's session is marked whatever the filters say, and any other is not.
      const request = requestSession(sdk);
      if (request && request.status !== 'crashed') request.status = handled ? 'errored' : 'crashed';

      const session = sdk.getCurrentScope().getSession() ?? sdk.getIsolationScope().getSession();
      const event = session && passed.get(`${group} ${handled}`);
      if (event) update?.call(client, session, event);
    },
  };
}

/** Captures an event without marking the request that happens to be running. */
export function sparingRequestSession(sdk: Sdk, capture: () => unknown): void {
  const request = requestSession(sdk);
  const before = { ...request };
  capture();
  if (request) Object.assign(request, before);
}

/** Version 8 keeps it in a place of its own. */
function requestSession(sdk: Sdk): RequestSession | undefined {
  const scope = sdk.getIsolationScope();
  return (
    (scope as { getRequestSession?(): RequestSession | undefined }).getRequestSession?.() ??
    (scope.getScopeData().sdkProcessingMetadata['requestSession'] as RequestSession | undefined)
  );
}
