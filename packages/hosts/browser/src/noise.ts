import { getText } from '@causeline/core/base';
import { parseFrame, stackLinesOf, walk } from '@causeline/core/for-hosts';

// chrome-extension://, moz-extension://, safari-web-extension://
const EXTENSION = /^[\w-]+-extension:\/\//;

// Mail scanners such as Outlook's Safe Links open a page in CefSharp, whose bridge rejects with this text:
// Object Not Found Matching Id:3, MethodName:update, ParamCount:4
const LINK_SCANNER = /^Object Not Found Matching Id:\d+(?:, MethodName:\w+, ParamCount:\d+)?$/;

type Noise = 'resizeObserver' | 'extension' | 'linkScanner';

/** The kind of known noise that an uncaught value is, if it is any. `place` stands in for frames. */
export function noiseOf(thrown: unknown, place = ''): Noise | undefined {
  if (typeof thrown === 'string' && LINK_SCANNER.test(thrown)) return 'linkScanner';
  if (getText(thrown, 'message')?.startsWith('ResizeObserver loop ')) return 'resizeObserver';
  // With one frame of the app's, in any cause, it is not an extension's error.
  const files = walk(thrown)
    .flatMap(({ value }) => stackLinesOf(value))
    .flatMap((line) => parseFrame(line).file ?? []);
  const isForeign = (file: string): boolean => EXTENSION.test(file);
  return (files.length > 0 ? files : [place]).every(isForeign) ? 'extension' : undefined;
}
