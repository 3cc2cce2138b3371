import { getText, parseFrame, stackLinesOf, walk } from '@causeline/core/internal';

// chrome-extension://, moz-extension://, safari-web-extension://
const EXTENSION = /^[\w-]+-extension:\/\//;

/** The kind of known noise that an uncaught value is, if it is any. */
export function noiseOf(thrown: unknown): 'resizeObserver' | 'extension' | undefined {
  if (getText(thrown, 'message')?.startsWith('ResizeObserver loop ')) return 'resizeObserver';
  // One frame of the app's, in any cause, makes it the app's business.
  const files = walk(thrown)
    .flatMap(({ value }) => stackLinesOf(value))
    .flatMap((line) => parseFrame(line).file ?? []);
  return files.length > 0 && files.every((file) => EXTENSION.test(file)) ? 'extension' : undefined;
}
