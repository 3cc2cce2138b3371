import { isFailedResult } from '@causeline/companions-base';
import { report, toError } from '@causeline/core/for-companions';
import type { NotifierOptions } from '../options.js';

export type OnError = NotifierOptions<unknown>['onError'];

/** Gives a listener's error to `onError`, or else reports it. It never rejects. */
export async function handleFault(error: unknown, value: unknown, onError: OnError): Promise<void> {
  let unhandled = error;
  if (onError) {
    try {
      const returned = await onError(error, value);
      if (!isFailedResult(returned) || returned === error) return;
      throw returned;
    } catch (own) {
      if (own !== error) {
        const errors = [error, own].map(toError);
        unhandled = new AggregateError(errors, 'A listener failed, and so did onError');
      }
    }
  }
  report(unhandled, { handled: false }, { mechanism: 'listenable', site: new Error() });
}

let loopError: Error | undefined;

/** One loop may be stopped in several cells at once. They share an error, which makes one report. */
export function loopFault(): Error {
  void Promise.resolve().then(() => (loopError = undefined));
  return (loopError ??= new RangeError(
    'Causeline listenable: a listener keeps changing the value that it listens to. Make it stop once the value is right.',
  ));
}
