import type { SharedReporter } from '../global/shared.js';
import type { Lifecycle, HostTraits } from '../lifecycle/lifecycle.js';
import type { Origin } from '../model/origin.js';
import type { Dedupe } from '../pipeline/dedupe/dedupe.js';
import type { Around } from '../pipeline/deliver/attempt.js';
import type { Printer } from '../pipeline/deliver/console.js';
import type { Delivery } from '../pipeline/deliver/delivery.js';
import type { OutboxCaps } from '../pipeline/outbox/caps.js';
import type { Store } from '../pipeline/outbox/store.js';

/** What a runtime adds to core: its global handlers and its storage. */
export interface Host extends HostTraits {
  /** Installs the global handlers, and returns a function to take them out. */
  install(reporter: Reporter): () => void;
  /** Opens the store for one adapter and destination. Without it, reports are kept in memory only. */
  readonly openStore?: ((destination: string, adapter: string) => Store) | undefined;
  /** The host's defaults for the outbox, where they are not core's. */
  readonly caps?: OutboxCaps | undefined;
  /** Whether its handlers see every uncaught error and rejection of the window or worker. */
  readonly watchesWindow?: boolean | undefined;
  readonly around?: Around | undefined;
  /** Reports what the host has seen and deferred. It is called before every capture and flush. */
  readonly reportDeferred?: (() => void) | undefined;
}

/** The reporter, as its host sees it. No method throws. */
export interface Reporter extends Pick<
  SharedReporter,
  | 'report'
  | 'warn'
  | 'flush'
  | 'flushTimeout'
  | 'hasReported'
  | 'isBusy'
  | 'sentSoFar'
  | 'store'
  | 'redactor'
> {
  readonly close: () => Promise<boolean>;
  readonly routes: Delivery['routes'];
  readonly lifecycle: Lifecycle;
  /** Counts known noise instead of reporting it. The count goes out on the next report. */
  dropNoise(kind: string, count?: number): void;
  /** Says that an uncaught value gets no report, so that an SDK which has caught it too drops it. */
  skip(value: unknown, origin: Origin): void;
  readonly dedupe: Pick<Dedupe, 'add'>;
  readonly printer: Pick<Printer, 'printed'>;
}
