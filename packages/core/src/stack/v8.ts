import { type Frame, parseLocation } from '../model/frame.js';

// V8 and Hermes indent each frame, which the lines of a message seldom are. A stack that has been
// trimmed line by line is known by its positions.
export const V8_FRAME = /^[ \t]+at |^at .*(?::\d+:\d+\)?|\((?:native|<anonymous>|index \d+)\))$/;

// eval at run (/app/a.js:3:9), <anonymous>:1:7
// eval at run (webpack:///./a.js?), <anonymous>:1:7
// The last position is in the evaluated text, so it is never the file's.
const EVAL_ORIGIN = /^eval at .*?\((?!eval at )([^()]*(?:\([^()]*\)[^()]*)*)\)+(?:, |$)/;

// GET /cart (v2) (/app/(group)/page.js:12:7)
// Names and paths both hold brackets. The place opens at the first that is not closed straight away.
const PLACE_OPENS = / \((?![^()]*\).)/;

/**
 * Reads a frame of V8 (Node, Chrome, Deno), or of Hermes and Bun, which write the same grammar:
 *
 *     at async Cart.pay [as submit] (/app/cart.js:12:7)
 *     at C:\Program Files (x86)\shop\cart.js:12:7
 *     at pay (address at index.android.bundle:1:205)
 */
export function parseV8Frame(text: string): Frame {
  const body = text.replace(/^at (?:async (?!\())?/, '');
  const origin = EVAL_ORIGIN.exec(body)?.[1];
  if (origin) return { text, ...parseLocation(origin) };
  // Only a named frame ends in a bracket.
  const open = body.endsWith(')') ? (PLACE_OPENS.exec(body)?.index ?? body.indexOf(' (')) : -1;
  if (open === -1) {
    const location = parseLocation(body);
    return location.line === undefined ? { text } : { text, ...location };
  }
  const place = body.slice(open + 2, -1).replace(/^(?:address at|async) /, '');
  return {
    text,
    function: body.slice(0, open),
    ...parseLocation(EVAL_ORIGIN.exec(place)?.[1] ?? place),
  };
}
