import { cut, oneLine } from '../base/text.js';
import { wantsDebug } from '../format/print.js';
import { writeError } from '../format/terminal.js';
import type { Redactor } from '../model/adapter.js';
import type { Debug } from '../pipeline/deliver/diagnostics.js';

/** Undefined unless the option or `CAUSELINE_DEBUG` asks for it, so that no line is built in vain. */
export function createDebug(option: boolean | undefined, { text }: Redactor): Debug | undefined {
  if (!(option ?? wantsDebug())) return undefined;
  return (decision, id, detail) =>
    writeError(
      `Causeline debug: ${decision} ${id}${detail ? ` ${oneLine(cut(detail, 512, text))}` : ''}`,
    );
}
