import { report } from '@causeline/core/for-companions';
import type { NotifierOptions } from '../options.js';

export type OnError = NotifierOptions<unknown>['onError'];

/** Gives a listener's error to `onError`, or else reports it. It never rejects. */
export async function handleFault(error: unknown, value: unknown, onError: OnError): Promise<void> {
  let unhandled = error;
  if (onError) {
    try {
      await onError(error, value);
      return;
    } catch (own) {
      if (own !== error) {
        unhandled = new AggregateError([error, own], 'A listener failed, and so did onError');
      }
    }
  }
  report(unhandled, { handled: false }, { mechanism: 'listenable', site: new Error() });
}
