import { type Disposes, makeDisposable } from '@causeline/companions-base';
import { Source } from './cell/source.js';
import { Listenable } from './listenable.js';
import type { Equals, NotifierOptions } from './options.js';

// A class cannot declare a member whose key may not exist. The constructor adds it.
// oxlint-disable typescript/no-unsafe-declaration-merging
// oxlint-disable-next-line no-unused-vars
export interface Notifier<T, Item> extends Disposes {}

/** A listenable that is written to. `Item` is what its `equals` compares. */
export abstract class Notifier<T, Item> extends Listenable<T> {
  protected readonly equals: Equals<Item>;
  readonly #source: Source<T>;
  readonly #mode: NonNullable<NotifierOptions<Item>['mode']>;

  constructor(read: () => T, options: NotifierOptions<Item>) {
    const source = new Source(read, options);
    super(source);
    this.#source = source;
    this.#mode = options.mode ?? 'change';
    this.equals = options.equals ?? Object.is;
    makeDisposable(this, 'dispose', () => this.dispose());
  }

  /** Calls the listeners, whatever the mode and whether or not anything has changed. */
  notify(): void {
    this.changed(true);
  }

  /** Drops the listeners and takes no new ones. The value can still be read and written. */
  dispose(): void {
    this.#source.unschedule();
    this.#source.dispose();
  }

  /** Whether writes that change nothing are dropped. */
  protected get dropsRepeats(): boolean {
    return this.#mode === 'change';
  }

  /** Follows a write, as the mode has it. */
  protected wrote(isChange = true): void {
    if (isChange || this.#mode === 'always') this.changed(this.#mode !== 'manual');
  }

  protected changed(isAnnounced: boolean): void {
    this.#source.change(isAnnounced);
  }

  /** Calls `work`, and holds back its notifications until the outermost such call ends. */
  protected transact<Returned>(work: () => Returned): Returned {
    return this.#source.transact(work);
  }
}
