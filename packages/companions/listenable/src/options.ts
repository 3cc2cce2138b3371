import { BOOLEAN, FUNCTION, type Rules } from '@causeline/core/base';

/** Whether two values are interchangeable. */
export type Equals<T> = (a: T, b: T) => boolean;

/** When and how a notifier calls its listeners. `T` is its value, or a collection's item. */
export interface NotifierOptions<T> {
  /** `change` (the default) notifies of a write that changes something, `always` of any, `manual` of none. */
  readonly mode?: 'change' | 'always' | 'manual' | undefined;
  /** `Object.is` by default. In `change` mode, a write of an equal value is dropped. */
  readonly equals?: Equals<T> | undefined;
  /** Notifies in a microtask, once for all the writes until then. */
  readonly async?: boolean | undefined;
  /** Takes a listener's error, with the value that the listener was given, in place of a report. */
  readonly onError?: ((error: unknown, value: unknown) => unknown) | undefined;
}

export const SET_RULES: Rules<Omit<NotifierOptions<unknown>, 'equals'>> = {
  mode: [
    (mode) => mode === 'change' || mode === 'always' || mode === 'manual',
    'change, always or manual',
  ],
  async: BOOLEAN,
  onError: FUNCTION,
};

export function notifierRules(): Rules<NotifierOptions<unknown>> {
  return { ...SET_RULES, equals: FUNCTION };
}

/** Fails at the call, where the mistake is, instead of at some later notification. */
export function checkFunction(caller: string, given: unknown): void {
  if (typeof given === 'function') return;
  throw new TypeError(`Causeline ${caller}: pass a function, not ${typeof given}.`);
}
