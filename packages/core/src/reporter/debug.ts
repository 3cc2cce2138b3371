import { safely } from '../base/inspect.js';
import { platform } from '../base/platform.js';
import { cut, oneLine } from '../base/text.js';
import { writeError } from '../format/terminal.js';
import type { Redactor } from '../model/adapter.js';
import type { Debug } from '../pipeline/deliver/journal.js';

/** Undefined unless the option or `CAUSELINE_DEBUG` asks for it, so that no line is built in vain. */
export function createDebug(option: boolean | undefined, { text }: Redactor): Debug | undefined {
  // Deno throws where it may not read the environment.
  const variable = safely(() => platform.process?.env?.['CAUSELINE_DEBUG']);
  if (!(option ?? (variable === '1' || variable === 'true'))) return undefined;
  return (decision, id, detail) =>
    writeError(
      `Causeline debug: ${decision} ${id}${detail ? ` ${oneLine(cut(detail, 512, text))}` : ''}`,
    );
}
