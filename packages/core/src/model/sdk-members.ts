// What the built-in adapters tell core about the SDK behind them. It is not public.

import type { Json } from '../base/json.js';
import type { Adapter, AdapterTools } from './adapter.js';

/** The key of `SdkMembers` on an adapter, and of `SdkRequests` among its tools. Its number is this contract's version. */
export const SDK: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sdk.1');

export interface SdkMembers {
  /** Has the SDK send what it holds itself, such as spans, logs and sessions. */
  flush(timeoutMs: number): PromiseLike<unknown> | undefined;
  /** Whether a stored report was meant for where the SDK sends now. Any other is left in the outbox. */
  accepts?(saved: Json | undefined): boolean;
  /** False while `requestAtExit` would have to guess a part of the request. A crash then goes to `send`. */
  knowsRequest?(): boolean;
}

/**
 * While reports wait for a vendor, its SDK's requests hold a finished process no longer than
 * `flushTimeout`. The Node host then ends them with an error.
 */
export interface SdkRequests {
  /** Says which requests of `node:http` are the SDK's. */
  claim(isOwn: (url: string, request: object) => boolean): void;
  /** Marks as the SDK's the sockets that `send` opens at once or in its next microtask. */
  claimSockets<T>(send: () => T): T;
  /** The pause before a retry of the SDK's. It resolves false if it is cut short. Undefined if no report waits. */
  readonly pause: (ms: number) => Promise<boolean> | undefined;
}

export function sdkOf(adapter: Adapter): SdkMembers | undefined {
  return (adapter as { [SDK]?: SdkMembers })[SDK];
}

/** Undefined under any host but Node's. */
export function sdkRequestsIn(tools: AdapterTools): SdkRequests | undefined {
  return (tools as { [SDK]?: SdkRequests })[SDK];
}
