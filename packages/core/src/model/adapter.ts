import type { Json } from '../base/json.js';
import type { Link } from './link.js';
import type { Report } from './report.js';

/**
 * An adapter's answer for one report.
 *
 * - `delivered`: the vendor confirmed it, filtered it on purpose, or cannot confirm.
 * - `retry`: it did not arrive. `{ retryAfterMs }` also holds back every other report that long.
 * - `refused`: the vendor will never take it.
 */
export type Outcome = 'delivered' | 'retry' | 'refused' | { readonly retryAfterMs: number };

/** Masks secrets by the app's `redact` option. */
export interface Redactor {
  /** The same text, with its secrets masked. */
  readonly text: (text: string) => string;
  /** What to write in place of the field `key` of `owner`: a mask, or the value, whose texts are yet to be masked. */
  readonly field: (key: string, value: unknown, owner: unknown) => unknown;
}

/** What Causeline lends an adapter. Only an `init` of the first release leaves out the optional tools. */
export interface AdapterTools {
  /** Tells the app of a problem with reporting. Each message is told once. */
  readonly warn: (message: string, cause?: unknown) => void;
  /** Prints a report that cannot be sent. Each is printed once, however many adapters ask. */
  readonly print: (report: Report) => void;
  /** For masking what an SDK adds to a report. It also knows the secrets in `thrown`. Ask for it in `context`. */
  readonly redactorFor?: (thrown: unknown) => Redactor;
  /** Reads an error that the SDK caught by itself into masked links, by the app's options. */
  readonly read?: (thrown: unknown) => {
    readonly links: readonly [Link, ...Link[]];
    readonly redactor: Redactor;
  };
  /**
   * Whether Causeline has reported or filtered this value, so that the SDK's own copy is a duplicate.
   * For a primitive: whether that is so of the last one, around the time `seenAt` or since.
   */
  readonly hasReported?: (thrown: unknown, seenAt?: number) => boolean;
  /** Whether Causeline hears every `error` and `unhandledrejection` event of the window or worker. */
  readonly watchesWindow?: boolean;
  /** Whether this reporter has been closed or replaced, and is only finishing its flush. */
  readonly isClosing?: () => boolean;
}

/**
 * Takes reports to one vendor. Only `name` and `send` are required.
 * `Context` is whatever the adapter notes at the moment of capture, such as the active span.
 */
export interface Adapter<Context = unknown> {
  readonly name: string;
  /** The most bytes of JSON that a report may take, if that is less than 200 KiB. */
  readonly maxBytes?: number | undefined;
  /** Where reports go. A stored report is only ever given to an adapter of the same name and destination. */
  destination?(): string | undefined;
  /** Called once by `init`, before any other method. */
  start?(tools: AdapterTools): void;
  /** Called at the moment of capture. `thrown` is not redacted, so it must never be sent. */
  context?(report: Report, thrown: unknown): Context;
  /**
   * Called in place of `context` for a failure that gets no report of its own. `id` is the report's that
   * stands for it. If the failure adds to that report's count, `context` is that report's. It must be cheap.
   */
  repeat?(
    repeat: { readonly id: string; readonly thrown: unknown; readonly handled: boolean },
    context: Context | undefined,
  ): void;
  /** Sends one report. No answer means `delivered`, and a throw or a rejection means `retry`. */
  send(report: Report, context: Context | undefined): Outcome | void | PromiseLike<Outcome | void>;
  /** Called when a flush begins. An adapter that is holding reports back must send them now. */
  hurry?(): void;
  /** The JSON to keep beside a stored report. It must hold no secret. */
  save?(context: Context): Json | undefined;
  /** The context for a stored report, from what `save` gave in an earlier process or release. */
  restore?(saved: Json): Context;
  /** Called once when the reporter has closed. */
  stop?(): void;
}
