/** One line of a stack. A line in no known grammar has only its `text`. */
export interface Frame {
  /** The line as the engine wrote it, without its indent. */
  readonly text: string;
  readonly function?: string;
  /** A path or an address. Native code has none. */
  readonly file?: string;
  readonly line?: number;
  /** For Hermes bytecode, the offset. */
  readonly column?: number;
}

export type Location = Pick<Frame, 'file' | 'line' | 'column'>;

// /app/(group)/page.js:12:7
const POSITION = /:(\d{1,10})(?::(\d{1,10}))?$/;

// <anonymous>, native, [native code], and the `index 0` of Promise.all
const NOWHERE = /^(?:|<anonymous>|native|\[native code\]|unknown location|index \d+)$/;

// Hermes writes its promises in JavaScript, in InternalBytecode.js.
const NOT_THE_APP =
  /^(?:node|bun|ext|wasm):|^internal\/|(?:^|[\\/])node_modules[\\/]|InternalBytecode\.js$/;

/** Splits `file:line:column`, of which the last two may be missing. */
export function parseLocation(text: string): Location {
  if (NOWHERE.test(text)) return {};
  const position = POSITION.exec(text);
  if (!position) return { file: text };
  const file = text.slice(0, position.index);
  const line = Number(position[1]);
  return position[2] ? { file, line, column: Number(position[2]) } : { file, line };
}

/** `file:line:column`, as far as the frame has them. */
export function locationOf({ file, line, column }: Frame): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

/** Whether a frame is the app's own code, not the runtime's or a dependency's. */
export function isAppFrame({ file }: Frame): boolean {
  return file !== undefined && !NOT_THE_APP.test(file);
}
