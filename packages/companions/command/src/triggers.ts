import { get } from '@causeline/core/base';
import type { Subscription } from '@causeline/listenable';
import { isListenable } from './options.js';
import type { Trigger } from './types.js';

/** Calls `fire` with each value of a listenable, or with the value of each success of a command. */
export function listenTo(trigger: Trigger<unknown>, fire: (value: unknown) => void): Subscription {
  if (isListenable(trigger)) return trigger.listen(fire);
  if (!isListenable(get(trigger, 'state'))) {
    throw new TypeError('Causeline runOn: pass a listenable or a command.');
  }
  return trigger.state.listen((state) => {
    if (state.status === 'success') fire(state.value);
  });
}
