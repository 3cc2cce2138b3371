/** What a command prints, and the code that it exits with. */
export interface Output {
  readonly lines: readonly string[];
  readonly code: number;
}

/** One of the words that may follow `causeline`. */
export interface Command {
  readonly help: string;
  /** The names of its options, each of which takes a value. */
  readonly options: readonly string[];
  run(
    operand: string | undefined,
    options: Readonly<Record<string, string | undefined>>,
  ): Output | Promise<Output>;
}

/** The command was not used as its help says. */
export class UsageError extends Error {}
