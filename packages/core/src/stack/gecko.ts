import { type Frame, parseLocation } from '../model/frame.js';

// A line with `: ` is a header that holds an e-mail address, unless a script's address follows.
export const GECKO_FRAME =
  /^(?!\w*Error: )(?:(?![^@]*: )|(?=.*@[\w-]+:\/\/))[^@]*@(?:.*:\d+|\[(?:native|wasm) code\]|)$|^[\w-]+:\/\/\S*:\d+$|^[^\s@]+\.\w+:\d+:\d+$/;

// @shop/cart@https://cdn.test/@shop/cart@2/index.js:12:7
// Names and addresses both hold at signs. The one that a scheme follows is the separator.
const BEFORE_SCHEME = /(?:^|@)(?=[\w-]+:\/\/)/;

// https://shop.test/cart.js line 3 > eval:1:7
const EVAL_ORIGIN = / line (\d+) > .*/;

/**
 * Reads a frame of SpiderMonkey (Firefox) or JavaScriptCore (Safari):
 *
 *     async*pay@https://shop.test/cart.js:12:7
 *     forEach@[native code]
 *     https://shop.test/cart.js:12:7
 *     index.android.bundle:156:572
 */
export function parseGeckoFrame(text: string): Frame {
  const separator = BEFORE_SCHEME.exec(text) ?? /@/.exec(text);
  const at = separator?.[0] ? separator.index : -1;
  // What precedes a star says how the call was scheduled: `async*`, `setTimeout handler*`.
  const name = text.slice(0, Math.max(at, 0)).replace(/^[^*]+\*/, '');
  const location = parseLocation(text.slice(at + 1).replace(EVAL_ORIGIN, ':$1'));
  return name ? { text, function: name, ...location } : { text, ...location };
}
