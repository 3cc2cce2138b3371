import { isAppFrame, parseFrame, stackLinesOf } from '@causeline/core/for-hosts';

export function linesOf(error: object): string[] {
  return stackLinesOf(error).map((line) => line.trim());
}

/** The innermost line that is the app's own code, or else the innermost that is not Node's. */
export function topLineOf(stack: readonly string[]): string | undefined {
  return (
    stack.find((line) => isAppFrame(parseFrame(line))) ??
    stack.find((line) => parseFrame(line).file?.startsWith('node:') === false)
  );
}

/** That line's function and the name of its file. They stay the same as a loop runs, and in a new release's folder. */
export function topFunctionOf(stack: readonly string[]): string | undefined {
  const line = topLineOf(stack);
  if (!line) return undefined;
  const { function: name = '<anonymous>', file = '' } = parseFrame(line);
  // A stack has `Cart.total` where a heap profile has `total`.
  return `${name.split('.').at(-1)} (${file.split(/[\\/]/).at(-1)})`;
}
