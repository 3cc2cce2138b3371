// A reader may reword a library's message. Every text that repeats that message must then say the same.

import { getText } from '../base/inspect.js';
import type { Mask } from '../model/mask.js';
import type { Subject } from '../readers/index.js';

/** How many errors of a chain have their messages looked for in other texts. */
const MAX_MESSAGES = 100;

/** A message as short as "validation failed" may stand in another text by chance. */
const MIN_MESSAGE = 24;

/** Maps each message that a reader rewrites to its new wording. */
export function changedMessages(
  errors: readonly Subject[],
  message: (error: Subject, own: string) => string,
): Map<string, string> {
  const changes = new Map<string, string>();
  for (const error of errors.slice(0, MAX_MESSAGES)) {
    const own = getText(error.value, 'message') ?? '';
    const instead = message(error, own);
    if (instead !== own && !changes.has(own)) changes.set(own, instead);
  }
  return changes;
}

/** Where a wrapper or a log line repeats a library's message, this writes the link's message there too. */
export function rewording(changes: ReadonlyMap<string, string>): Mask {
  const long = [...changes].filter(([own]) => own.length >= MIN_MESSAGE);
  return (input) => long.reduce((text, [own, instead]) => text.split(own).join(instead), input);
}
