import { os } from '../builtins.js';

/** Which of `names` a signal is. `process.kill` takes a name or a number. */
export function signalAmong<Name extends NodeJS.Signals>(
  names: readonly Name[],
  signal: unknown,
): Name | undefined {
  return names.find((name) => name === signal || os.constants.signals[name] === signal);
}
