import type { Adapter, AdapterTools } from '../../model/adapter.js';
import type { SdkFirst } from '../../model/sdk-first.js';
import type { SdkRequests } from '../../model/sdk-members.js';
import type { Outbox } from '../outbox/outbox.js';
import { type Around, warnOfFault } from './attempt.js';
import { type BackOff, createBackOff } from './back-off.js';
import { type Debug, type Diagnostics, createDiagnostics } from './diagnostics.js';
import { type Queue, type QueueTools, createQueue } from './queue.js';

/** All that takes reports to one adapter. */
export interface Route {
  readonly adapter: Adapter;
  /** Set once the adapter has asked to go first. It then fills its own queue. */
  sdk?: SdkFirst;
  /** Set by the Node host. */
  requests?: SdkRequests;
  /** How many flushes of the SDK are being waited for. */
  sdkFlushes: number;
  readonly outbox: Outbox | undefined;
  readonly diagnostics: Diagnostics;
  readonly backOff: BackOff;
  readonly queue: Queue;
  /** Calls the adapter. A throw gives one warning, and undefined. */
  readonly guarded: <T>(call: () => T) => T | undefined;
}

/** What the reporter gives every route. */
export interface RouteTools {
  readonly warn: AdapterTools['warn'];
  readonly debug: Debug | undefined;
  readonly around: Around;
  readonly outboxFor: (adapter: Adapter) => Outbox | undefined;
}

/** `reopened` is called when the back-off lets a probe or the backlog go. */
export function createRoute(
  adapter: Adapter,
  { warn, debug, around, outboxFor }: RouteTools,
  changed: QueueTools['changed'],
  reopened: (route: Route) => void,
): Route {
  const outbox = outboxFor(adapter);
  const diagnostics = createDiagnostics(adapter, { warn, debug, outbox });
  const backOff = createBackOff(outbox, () => reopened(route));
  const prepare: QueueTools['prepare'] = ({ report, context }, done) => {
    const { sdk, guarded } = route;
    if (!sdk || !guarded(() => (sdk.prepare(report, context, done), true))) done();
  };
  const route: Route = {
    adapter,
    sdkFlushes: 0,
    outbox,
    diagnostics,
    backOff,
    queue: createQueue(adapter, { around, warn, outbox, diagnostics, backOff, prepare, changed }),
    guarded(call) {
      try {
        return call();
      } catch (error) {
        warnOfFault(adapter, warn, error);
        return undefined;
      }
    },
  };
  return route;
}
