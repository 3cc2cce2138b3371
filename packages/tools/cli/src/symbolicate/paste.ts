// Takes the stacks out of what people paste.

import { stripVTControlCharacters } from 'node:util';
import { get, getText, safely } from '@causeline/core/base';
import { hasFrame } from './frames.js';

/** A line break that is still escaped, after a position or before a frame. */
const ESCAPED_BREAK = /:\d+\)?(?:\\r)?\\n|\\n\s+at /;

/** The texts that hold frames. Plain text is one, with all its other lines. */
export function stacksIn(input: string): string[] {
  const text = stripVTControlCharacters(input).replace(/\r\n?/g, '\n');
  const whole = parseJson(text);
  if (whole !== undefined) return stacksInJson(whole);
  const unpacked = text.split('\n').map(unpack).join('\n');
  return hasFrame(unpacked) ? [unpacked.replace(/^\s*\n/, '').trimEnd()] : [];
}

/** A log's line, or a piece of JSON that was cut out by hand, with its stacks on lines of their own. */
function unpack(line: string): string {
  const stacks = stacksInJson(parseJson(line.slice(line.indexOf('{'))));
  if (stacks.length > 0) return stacks.join('\n\n');
  if (!ESCAPED_BREAK.test(line)) return line;
  return line.replace(/\\(?:r\\n|u[\dA-Fa-f]{4}|["\\/nt])/g, (escape) =>
    (JSON.parse(`"${escape}"`) as string).replace('\r', ''),
  );
}

function stacksInJson(value: unknown): string[] {
  if (typeof value === 'string') return stacksIn(value);
  if (typeof value !== 'object' || value === null) return [];
  const frames = get(value, 'frames');
  // A link of a report or of a serialized error.
  if (Array.isArray(frames) && getText(frames[0], 'text')) {
    const title = [getText(value, 'type'), getText(value, 'message')].filter(Boolean).join(': ');
    return [[title, ...frames.map((frame) => `    ${getText(frame, 'text')}`)].join('\n')];
  }
  return [...new Set(Object.values(value).flatMap(stacksInJson))];
}

function parseJson(text: string): unknown {
  return safely((): unknown => JSON.parse(text));
}
