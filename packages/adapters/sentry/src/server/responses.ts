import { get } from '@causeline/core/base';
import type { Client } from '@sentry/core';
import { type Until, afterThisTask, atTheLatest } from '../capture/waits.js';
import type { Unprocessed } from '../private-members.js';

/** The turns of Node's event loop that an error may take to a hook. Express takes one to leave each router. */
const TURNS = 8;

/**
 * A request's response hangs on the SDK's record of its headers, where no copy or JSON has it.
 * In a WeakMap, every response would outlive minor garbage collections, and slow a healthy server.
 */
const RESPONSE = /* @__PURE__ */ Symbol('response');

interface Response {
  readonly writableEnded: boolean;
  once(event: 'close', listener: () => void): void;
}

/** One `close` promise for each response. A listener for each wait would exceed `maxListeners`. */
const closings = /* @__PURE__ */ new WeakMap<Response, Promise<void>>();

export function watchResponses(client: Client): void {
  client.on('httpServerRequest', (_, response, { headers }) => {
    if (headers) Reflect.defineProperty(headers, RESPONSE, { value: response });
  });
}

/** Until an error can no longer be on its way to a hook: the end of its request, or else a few turns. */
export function untilPassed({ isolation }: Unprocessed): Until {
  const request = isolation.getScopeData().sdkProcessingMetadata.normalizedRequest;
  const response = get(request?.headers, RESPONSE) as Response | undefined;
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  if (!setImmediate) return afterThisTask;

  return (callback) => {
    let cancel: ReturnType<Until>;
    let isOver = false;
    function turn(left: number): void {
      if (left === 0) callback();
      else if (!isOver) setImmediate?.(() => turn(left - 1));
    }
    // Most errors get to the hook at once, and those pay for no timer.
    void Promise.resolve().then(() => {
      if (isOver || !response || response.writableEnded) return turn(TURNS);
      // A response may stay open, as a stream of events does.
      cancel = atTheLatest(callback);
      const closing = closings.get(response) ?? new Promise((done) => response.once('close', done));
      closings.set(response, closing);
      void closing.then(() => turn(TURNS));
    });
    return () => {
      isOver = true;
      cancel?.();
    };
  };
}
