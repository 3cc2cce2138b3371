import { checkOptions } from '@causeline/core/base';
import { Notifier } from './notifier.js';
import { type NotifierOptions, notifierRules } from './options.js';

/** One value that tells its listeners when it is replaced. */
export class ValueNotifier<T> extends Notifier<T, T> {
  #value: T;

  constructor(value: T, options: NotifierOptions<NoInfer<T>> = {}) {
    checkOptions('ValueNotifier', options, notifierRules());
    super(() => this.#value, options);
    this.#value = value;
  }

  /** The current value. Assigning to it notifies, as the mode has it. */
  override get value(): T {
    return this.#value;
  }

  override set value(value: T) {
    if (this.dropsRepeats && this.equals(this.#value, value)) return;
    this.#value = value;
    this.wrote();
  }
}
