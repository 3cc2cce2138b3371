/** A value, or a promise of one. */
export type Eventually<T> = T | PromiseLike<T>;

/** A text in a store. */
export interface StoreEntry {
  readonly name: string;
  readonly bytes: number;
  /** Whether it may be claimed: nobody who is still running is known to own it. */
  readonly isFree: boolean;
}

/**
 * Named texts that outlive the process, for one adapter and destination. Several processes or tabs
 * may share them, so each text has at most one owner. A host supplies the store.
 *
 * A method may throw or reject. Only a store that answers at once can keep a report while its
 * process is ending.
 */
export interface Store {
  /** Where the texts are, for a person to look. */
  readonly location?: string;
  /** Every text, whoever owns it. */
  list(): Eventually<readonly StoreEntry[]>;
  /** A text, or undefined if it has gone. */
  read(name: string): Eventually<string | undefined>;
  /** The same at once, for a process that is ending. */
  readNow?(name: string): string | undefined;
  /** Becomes the owner of a text that still exists. Of all who try at once, one gets true. */
  claim(name: string): Eventually<boolean>;
  /** Writes a text, whole or not at all, and owns it. */
  write(name: string, text: string): Eventually<void>;
  /** Removes a text, whoever owns it. One that has gone is no error. */
  remove(name: string): Eventually<void>;
  /** Gives up every text that this store owns. */
  release(): void;
  /** One more text, which nobody owns and which is not listed: the vendor's back-off. */
  readBackOff?(): string | undefined;
  /** Undefined removes it. */
  writeBackOff?(text: string | undefined): void;
}
