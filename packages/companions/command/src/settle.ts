import { isThenable } from '@causeline/core/base';
import { isResult } from '@causeline/result';

/** Calls a function of the app, whichever way it succeeds or fails. It awaits only a promise. */
export function settle(
  work: () => unknown,
  onValue: ((value: unknown) => void) | undefined,
  onFailure: (thrown: unknown) => void,
): Promise<void> | undefined {
  const onReturn = (returned: unknown): void => {
    if (!isResult(returned)) onValue?.(returned);
    else if (returned.ok) onValue?.(returned.value);
    else onFailure(returned);
  };
  let returned: unknown;
  try {
    returned = work();
  } catch (thrown) {
    onFailure(thrown);
    return undefined;
  }
  if (isThenable(returned)) return Promise.resolve(returned).then(onReturn, onFailure);
  onReturn(returned);
  return undefined;
}

/** The error that the app sees: what was thrown, or the top error of a failed result. */
export function errorIn(thrown: unknown): unknown {
  return isResult(thrown) && !thrown.ok ? thrown.error : thrown;
}
