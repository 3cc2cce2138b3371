import { get } from '../../base/inspect.js';
import type { CaptureOptions } from '../../model/report.js';
import type { Failure, SdkFirst } from '../../model/sdk-first.js';
import type { Route } from './route.js';

/** The adapters whose SDK goes first, as one. A throw in any of them gives a warning. */
export interface Sdks extends Pick<SdkFirst, 'skip' | 'sendHeld'> {
  caught(value: unknown, options: CaptureOptions | undefined): ReturnType<SdkFirst['caught']>;
  /** `describe` is called only if there is such an adapter. */
  capture(describe: () => Failure): void;
}

export function sdksOf(routes: readonly Route[]): Sdks {
  function each<T>(call: (sdk: SdkFirst) => T): T | undefined {
    let first: T | undefined;
    for (const { sdk, guarded } of routes) {
      const answer = sdk && guarded(() => call(sdk));
      first ??= answer;
    }
    return first;
  }

  return {
    caught: (value, options) =>
      each((sdk) =>
        sdk.caught(value, get(options, 'level') === 'fatal' && get(options, 'handled') === false),
      ),
    capture: (describe) => each((sdk) => sdk.capture(describe())),
    skip: (...skipped) => each((sdk) => sdk.skip(...skipped)),
    sendHeld: () => each((sdk) => sdk.sendHeld()),
  };
}
