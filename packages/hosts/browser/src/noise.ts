import { getText } from '@causeline/core/base';
import { parseFrame, stackLinesOf, walk } from '@causeline/core/for-hosts';

// chrome-extension://, moz-extension://, safari-web-extension://
const EXTENSION = /^[\w-]+-extension:\/\//;

/** The kind of known noise that an uncaught value is, if it is any. `place` stands in for frames. */
export function noiseOf(thrown: unknown, place = ''): 'resizeObserver' | 'extension' | undefined {
  if (getText(thrown, 'message')?.startsWith('ResizeObserver loop ')) return 'resizeObserver';
  // One frame of the app's, in any cause, makes it the app's business.
  const files = walk(thrown)
    .flatMap(({ value }) => stackLinesOf(value))
    .flatMap((line) => parseFrame(line).file ?? []);
  const isForeign = (file: string): boolean => EXTENSION.test(file);
  return (files.length > 0 ? files : [place]).every(isForeign) ? 'extension' : undefined;
}
