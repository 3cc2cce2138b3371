import { safely } from '../base/inspect.js';
import { platform } from '../base/platform.js';

/** Whether errors go to a terminal whose user has not asked for plain text. */
export function wantsColor(): boolean {
  const { process } = platform;
  // Deno throws where it may not read the environment.
  return (
    safely(
      () =>
        process?.stderr?.isTTY && !process.env?.['NO_COLOR'] && process.env?.['TERM'] !== 'dumb',
    ) === true
  );
}

/** Writes to the error console. A broken console is not worth a second error. */
export function writeError(text: string): void {
  safely(() => platform.console.error(text));
}
