import type { Json } from '../base/json.js';
import type { DeprecatedMembers, DeprecatedTools } from './deprecated.js';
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

/** Why a report did not arrive, for the warning that the app gets. The same cause must give the same words. */
export interface Problem {
  /** The HTTP status of the answer, if there was one. */
  readonly status?: number | undefined;
  /** What went wrong, such as `the project is suspended`. */
  readonly reason?: string | undefined;
  /** What to check, as a sentence with no full stop. The common statuses have their own. */
  readonly advice?: string | undefined;
}

/** Says why an attempt failed. Before `delivered`, a `reason` says that the report was dropped, or is not confirmed. */
export type Explain = (problem: Problem) => void;

/** The runtime's `AbortSignal`, for an app whose types have one. */
export type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Own } }
  ? Own
  : { readonly aborted: boolean; addEventListener(type: 'abort', listener: () => void): void };

/** An HTTP POST that Causeline makes for an adapter, from another thread, as a Node process ends. */
export interface ExitRequest {
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly body: string | Uint8Array;
  /** Options for `tls.connect` that are plain data, such as `ca`, `cert` and `key`. */
  readonly tls?: object | undefined;
  /** Reads the answer. Without it, or if it returns nothing, the status and `Retry-After` decide. */
  outcome?(response: ExitResponse, explain: Explain): Outcome | undefined;
}

/** The vendor's answer to an `ExitRequest`. */
export interface ExitResponse {
  readonly status: number;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** Its first 64 KiB. */
  readonly body: Uint8Array;
}

/** Written as a method, so that an adapter of any context is an `Adapter`. */
type RequestAtExit<Context> = {
  method(
    report: Report,
    context: Context | undefined,
    explain: Explain,
  ): ExitRequest | readonly ExitRequest[] | Outcome | undefined;
}['method'];

/** Masks secrets by the app's `redact` option. */
export interface Redactor {
  /** The same text, with its secrets masked. */
  readonly text: (text: string) => string;
  /** What to write in place of the field `key` of `owner`: a mask, or the value, whose texts are yet to be masked. */
  readonly field: (key: string, value: unknown, owner: unknown) => unknown;
}

/** What Causeline gives an adapter. Only the `init` of 0.1 leaves out the optional tools. */
export interface AdapterTools extends DeprecatedTools {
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
  /** Whether this reporter has been closed or replaced, and is only finishing its flush. */
  readonly isClosing?: () => boolean;
  /**
   * Gives the adapter now what is being held back for it, such as an error that has gone to a crash
   * listener. Call it when the app flushes the SDK. With `isLast`, counts and retries come too.
   */
  readonly sendHeld?: (isLast?: boolean) => void;
}

/**
 * Takes reports to one vendor. Only `name` and `send` are required.
 * `Context` is whatever the adapter notes at the moment of capture, such as the active span.
 *
 * If it can never send at exit, make `requestAtExit` a getter that returns `undefined`, so that no
 * report is held for a crash listener.
 */
export interface Adapter<Context = unknown> extends DeprecatedMembers<Context> {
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
   * Sends one report. No answer means `delivered`, and a throw or a rejection means `retry`.
   * `signal` fires when the attempt is given up: after ten seconds, or once a finished process has
   * waited for `flushTimeout`. Only an `init` before 0.3 leaves out `explain` or `signal`.
   */
  send(
    report: Report,
    context: Context | undefined,
    explain?: Explain,
    signal?: Signal,
  ): Outcome | void | PromiseLike<Outcome | void>;
  /**
   * Builds a report's requests at once, when a Node process ends and no promise or timer will run.
   * `send` may have begun on the same report. Return an outcome if there is nothing to post, or
   * nothing to decline. An adapter that knows beforehand that it would decline makes this a getter
   * that gives undefined, so that no report is held back for it.
   */
  readonly requestAtExit?: RequestAtExit<Context> | undefined;
  /** Called when a flush begins. An adapter that is holding reports back must send them now. */
  hurry?(): void;
  /** The JSON to keep beside a stored report. It must hold no secret. */
  save?(context: Context): Json | undefined;
  /** The context for a stored report, from what `save` gave in an earlier process or release. */
  restore?(saved: Json): Context;
  /** Called once when the reporter has closed. */
  stop?(): void;
}
