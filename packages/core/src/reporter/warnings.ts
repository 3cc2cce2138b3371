import { safely } from '../base/inspect.js';
import { platform } from '../base/platform.js';
import { cut, oneLine } from '../base/text.js';
import { ownMessageOf, typeOf } from '../chain/title.js';
import type { AdapterTools, Redactor } from '../model/adapter.js';
import { titleOf } from '../model/link.js';

/** An adapter that puts an id in each warning must not fill the log, or memory. */
const MAX_WARNINGS = 100;

/** Tells the app of Causeline's own faults, each once. They never become reports. */
export function createWarn(
  onInternalError: ((error: Error) => void) | undefined,
  redactor: Redactor,
): AdapterTools['warn'] {
  const told = new Set<string>();
  return (message, cause) => {
    if (told.has(message) || told.size >= MAX_WARNINGS) return;
    told.add(message);
    const reason =
      cause === undefined
        ? ''
        : ` (${titleOf({ type: typeOf(cause), message: ownMessageOf(cause) })})`;
    const text = oneLine(cut(`Causeline: ${message}${reason}.`, 1024, redactor.text));
    const print = (): void => safely(() => platform.console.warn(text));
    if (!onInternalError) return print();
    try {
      Promise.resolve(onInternalError(new Error(text, cause === undefined ? {} : { cause }))).catch(
        print,
      );
    } catch {
      print();
    }
  };
}
