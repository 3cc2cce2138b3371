import { plural } from '../base/text.js';
import type { Link } from '../model/link.js';

/** A link's marks in words, for wherever there is only text to put them in. */
function notesOf({ count, omittedAbove, omittedBelow, truncated }: Link): string[] {
  return [
    count && `${count} times`,
    omittedAbove && `${plural(omittedAbove, 'link')} omitted above`,
    omittedBelow && `${truncated ? 'at least ' : ''}${plural(omittedBelow, 'link')} omitted below`,
  ].filter((note) => typeof note === 'string');
}

/** A text followed by a link's marks: `connect ECONNREFUSED [999 times]`. */
export function withNotes(text: string, link: Link): string {
  const notes = notesOf(link);
  return notes.length > 0 ? `${text} [${notes.join(', ')}]` : text;
}
