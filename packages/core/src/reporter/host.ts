import type { Around } from '../deliver/attempt.js';
import type { OutboxCaps } from '../outbox/caps.js';
import type { Store } from '../outbox/store.js';
import type { Reporter } from './reporter.js';

/** What a runtime adds to core: its global handlers and its storage. */
export interface Host {
  /** Installs the global handlers, and returns the way to take them out. */
  install(reporter: Reporter): () => void;
  /** Opens the store for one adapter and destination. Without it, reports are kept in memory only. */
  readonly openStore?: ((shelf: string) => Store) | undefined;
  /** The host's defaults for the outbox, where they are not core's. */
  readonly caps?: OutboxCaps | undefined;
  /** Whether its handlers see every uncaught error and rejection of the window or worker. */
  readonly watchesWindow?: boolean | undefined;
  /** Whether the thread can be stopped with no exit hook, so that every report is stored at once. */
  readonly endsWithoutNotice?: (() => boolean) | undefined;
  readonly around?: Around | undefined;
  /** Reports what the host has seen and put off. It is called before every capture and flush. */
  readonly catchUp?: (() => void) | undefined;
}
