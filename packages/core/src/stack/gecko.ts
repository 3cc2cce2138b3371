import { type Frame, parseLocation } from './frame.js';

// A name holds no `: `, which tells a frame from a header that has an e-mail address in it.
export const GECKO_FRAME =
  /^(?![^@]*: )[^@]*@(?:.*:\d+|\[(?:native|wasm) code\]|)$|^\w+:\/\/\S*:\d+$/;

// https://shop.test/cart.js line 3 > eval:1:7
const EVAL_ORIGIN = / line (\d+) > .*/;

/**
 * Reads a frame of SpiderMonkey (Firefox) or JavaScriptCore (Safari):
 *
 *     async*pay@https://shop.test/cart.js:12:7
 *     forEach@[native code]
 *     https://shop.test/cart.js:12:7
 */
export function parseGeckoFrame(text: string): Frame {
  const at = /^\w+:\/\//.test(text) ? -1 : text.indexOf('@');
  // What precedes a star says how the call was scheduled: `async*`, `setTimeout handler*`.
  const name = text.slice(0, Math.max(at, 0)).replace(/^.*\*/, '');
  const location = parseLocation(text.slice(at + 1).replace(EVAL_ORIGIN, ':$1'));
  return name ? { text, function: name, ...location } : { text, ...location };
}
