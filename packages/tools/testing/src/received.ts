import type { Frame, Json } from '@causeline/core';

/** One error of a chain, as a vendor received it. */
export interface ReceivedLink {
  readonly type: string;
  readonly message: string;
  /** The stack, innermost call first. */
  readonly frames: readonly Omit<Frame, 'text'>[];
  /** The error's other fields, such as `code`. */
  readonly data: Readonly<Record<string, Json>>;
}

/** What every mock decodes from a request. Each adds its vendor's own payload. */
export interface ReceivedReport {
  /** The id that `capture` returned. An error that the SDK sent by itself may have none. */
  readonly id: string | undefined;
  /** The thrown error first, and each link before its own causes. */
  readonly links: readonly ReceivedLink[];
  readonly rootCause: ReceivedLink;
  readonly level: string | undefined;
  readonly handled: boolean | undefined;
  readonly occurrences: number;
  readonly tags: Readonly<Record<string, string>>;
  /** The data given to `capture`. */
  readonly data: Readonly<Record<string, Json>>;
}
