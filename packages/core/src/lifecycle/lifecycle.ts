import { IS_PAGE } from '../base/target.js';
import type { Delivery } from '../pipeline/deliver/delivery.js';

/**
 *     running ──ending──▶ ending ──back──▶ running
 *     running, ending ──crashed──▶ crashed ──back──▶ running
 *     any ──close──▶ closing ──(flushed)──▶ closed
 *
 * `hidden` and `online` leave the state as it is.
 */
export type State = 'running' | 'ending' | 'crashed' | 'closing' | 'closed';

/** What a host may say has happened. What is then sent, stored or waited for is decided here. */
export interface Lifecycle {
  readonly state: State;
  /** The app is out of sight, where it may be ended with no further event. */
  hidden(): void;
  /** The network is back. */
  online(): void;
  /** The process or page is ending, and no timer will run. */
  ending(): void;
  /** The app has crashed. Returns a promise if the host must wait for it before the app dies. */
  crashed(): Promise<unknown> | undefined;
  /** The app goes on after all, as a page does that returns from the back/forward cache. */
  back(): void;
}

/** What the reporter itself asks of its life cycle. */
export interface Controls {
  /** A report has just been made. */
  reported(id: string): void;
  isBusy(): boolean;
  store(): void;
  flush(timeoutMs?: number, unlessStored?: boolean): Promise<boolean>;
  close(): Promise<boolean>;
}

/** What the life cycle must know about a runtime. */
export interface HostTraits {
  /** Whether the thread can be stopped with no event, so that every report is stored at once. */
  readonly endsWithoutNotice?: (() => boolean) | undefined;
  /** Makes the host's way to send as a process ends. It is called before `install`. */
  readonly syncFlush?: ((delivery: Delivery, flushTimeout: number) => SyncFlush) | undefined;
}

/** A host's way to send once no timer or promise will run. `at-exit/` makes one. */
export interface SyncFlush {
  /** Starts sending. True means that some report needs the app's event loop all the same. */
  begin(): boolean;
  /**
   * Blocks until those requests are answered. What only the app's own thread could send goes back to its
   * queue. Gives the time that is left for that, or 0 if there is nothing.
   */
  fallBack(): number;
  /** Sends what it can, and blocks until that is answered or the time is up. */
  finish(): void;
  /** A flush has just ended with reports unsent, so the end of the process need not wait that long again. */
  waitedInVain(ms: number): void;
  /** The process goes on after all. */
  reset(): void;
}

interface Dependencies {
  readonly delivery: Delivery;
  readonly flushTimeout: number;
  /** Sends whatever has been deferred or is only counted so far. It comes before any wait or store. */
  readonly sendHeld: () => void;
  /** Takes out the host's handlers. */
  readonly uninstall: () => void;
  /** The reporter being replaced. Until it has closed, `flush` and `ending` are passed on to it. */
  readonly predecessor:
    | (Pick<Controls, 'flush' | 'close'> & { readonly lifecycle?: Pick<Lifecycle, 'ending'> })
    | undefined;
}

export function createLifecycle(
  { endsWithoutNotice, syncFlush: createSyncFlush }: HostTraits,
  { delivery, flushTimeout, sendHeld, uninstall, predecessor }: Dependencies,
): Lifecycle & Controls {
  const syncFlush = IS_PAGE ? undefined : createSyncFlush?.(delivery, flushTimeout);
  let state: State = 'running';
  let closed: Promise<boolean> | undefined;
  void predecessor?.close().then(() => (predecessor = undefined));

  function isBusy(): boolean {
    sendHeld();
    return delivery.isBusy();
  }

  function store(): void {
    sendHeld();
    delivery.store();
  }

  function flush(timeoutMs?: number, unlessStored?: boolean): Promise<boolean> {
    sendHeld();
    const ms = typeof timeoutMs === 'number' && timeoutMs >= 0 ? timeoutMs : flushTimeout;
    const own = delivery.flush(ms, unlessStored);
    if (syncFlush) void own.then((isSettled) => isSettled || syncFlush.waitedInVain(ms));
    const sdks = unlessStored ? undefined : delivery.flushSdks(ms);
    if (!predecessor && !sdks) return own;
    return Promise.all([own, predecessor?.flush(ms, unlessStored) ?? true, sdks]).then(
      ([isSettled, isEarlierSettled]) => isSettled && isEarlierSettled,
    );
  }

  /** Flushes after a crash. The app is broken, so a report that fails is left to the outbox. */
  function runOn(ms: number | undefined): Promise<unknown> | undefined {
    return ms ? Promise.resolve().then(() => flush(ms, true)) : undefined;
  }

  function ending(): void {
    if (state === 'running') state = 'ending';
    store();
    syncFlush?.finish();
    delivery.release();
    predecessor?.lifecycle?.ending();
  }

  async function close(): Promise<boolean> {
    // With the handlers gone, nothing would store these if the process ended during the flush.
    store();
    state = 'closing';
    uninstall();
    const isSettled = await flush();
    delivery.release();
    delivery.stop();
    state = 'closed';
    return isSettled;
  }

  return {
    get state() {
      return state;
    },

    hidden: store,
    online: () => (sendHeld(), void delivery.flush(flushTimeout)),
    ending,
    crashed() {
      if (IS_PAGE) {
        // A page does not die of a crash.
        store();
        return undefined;
      }
      const wasEnding = state === 'ending';
      if (!closed) state = 'crashed';
      // A crash in an `exit` listener is followed by no other event.
      if (wasEnding) {
        ending();
        return undefined;
      }
      store();
      if (flushTimeout === 0) return undefined;
      const fallBack = (): Promise<unknown> | undefined => runOn(syncFlush?.fallBack());
      const needsApp = syncFlush ? syncFlush.begin() : delivery.isBusy();
      return needsApp ? runOn(flushTimeout)?.then((result) => fallBack() ?? result) : fallBack();
    },
    back() {
      // `ending` released the stored reports, and other tabs may have sent them since.
      if (state === 'ending') delivery.reclaim();
      syncFlush?.reset();
      if (!closed) state = 'running';
    },

    reported(id) {
      if (!IS_PAGE && endsWithoutNotice?.()) delivery.store(id);
      // For a capture in a later `exit` or `pagehide` listener. The microtask batches a burst.
      if (state === 'ending') void Promise.resolve().then(() => state === 'ending' && ending());
    },
    isBusy,
    store,
    flush,
    close: () => (closed ??= close()),
  };
}
