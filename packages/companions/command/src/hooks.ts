import { FUNCTION, checkOptions } from '@causeline/core/base';
import type { ErrorFilter } from './options.js';
import type { CommandFailure, CommandState } from './state.js';

/** What applies to every command of the app. */
export interface CommandHooks {
  /** Asked about a failure when the command's own filter has no say. */
  readonly errorFilter?: ErrorFilter | undefined;
  /** Called for each global failure, after its report is made. */
  readonly onError?: ((failure: CommandFailure, name: string) => unknown) | undefined;
  /** Called for each change of state, for logging. */
  readonly onState?: ((state: CommandState, name: string) => unknown) | undefined;
}

let current: CommandHooks = {};

/** Sets the app-wide hooks, in place of any earlier ones. `{}` takes them out. */
export function configureCommands(hooks: CommandHooks): void {
  checkOptions<CommandHooks>('configureCommands', hooks, {
    errorFilter: FUNCTION,
    onError: FUNCTION,
    onState: FUNCTION,
  });
  current = { ...hooks };
}

export function appHooks(): CommandHooks {
  return current;
}
