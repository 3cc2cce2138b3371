import type { JsonObject } from '../base/json.js';
import type { Frame } from './frame.js';

/** What a link says about the parts of a chain that were folded or left out. */
export interface Marks {
  /** How many identical members of an aggregate this link stands for, when more than one. */
  readonly count?: number;
  /** How many links were left out between this one and its parent. */
  readonly omittedAbove?: number;
  /** How many links were left out below this one. */
  readonly omittedBelow?: number;
  /** Reading stopped here: an unknown number of links lie below. */
  readonly truncated?: true;
}

/**
 * One error of a chain, as plain data. A chain lists the thrown value first and each link before
 * its own causes, so the first link that has no child is the root cause.
 *
 * Sizes are limited:
 *
 * - A chain past `maxLinks` keeps both ends, and merges identical members. Reading stops after
 *   10,000 values, so a deeper root cause is missed.
 * - A link keeps 8,192 characters of message, and 50 frames of 1,024 characters.
 * - Its data keeps 2 KiB, 64 entries a level, and three levels, or six for a known library.
 *   Sockets, streams, buffers and DOM nodes are only named.
 * - A report keeps 200 KiB. Middle links are shortened first, then dropped.
 */
export interface Link extends Marks {
  /** The link's index in its chain. */
  readonly id: number;
  /** The link that this one hung on. The thrown value has none. */
  readonly parentId?: number;
  /** The property it hung on: `cause`, `errors[2]`, `originalError`. */
  readonly source?: string;
  /** The error's name. For a value that is no error, its class or its primitive type. */
  readonly type: string;
  readonly message: string;
  /** The stack, innermost call first. */
  readonly frames: readonly Frame[];
  /** How many frames were cut from the end. */
  readonly omittedFrames?: number;
  /** The error's other fields, such as `code` and `status`. */
  readonly data?: JsonObject;
  /** The value was not an error, so its type and message are a description of it. */
  readonly synthetic?: true;
  /** The error groups several others, as an AggregateError does. */
  readonly aggregate?: true;
}

/** A list of links that starts with the thrown value. */
export type Chain = readonly [Link, ...Link[]];

/** A member of a tree that is listed like a chain. */
export interface Placed extends Marks {
  readonly id: number;
  readonly parentId?: number | undefined;
}

/** The root cause: the end of the line of first causes that starts at the thrown value. */
export function rootOf<T extends Placed>(chain: readonly [T, ...T[]]): T {
  return chain.find((link, index) => chain[index + 1]?.parentId !== link.id) ?? chain[0];
}

/** `Type: message`, or the type alone where the message adds nothing. */
export function titleOf({ type, message }: Pick<Link, 'type' | 'message'>): string {
  return message && message !== type ? `${type}: ${message}` : type;
}

/** Whether a value hung in an aggregate's `errors`. */
export function isMember({ source }: { readonly source?: string | undefined }): boolean {
  return source?.startsWith('errors[') === true;
}

/** The key under which a deserialized error keeps what its link said of the original. */
export const ORIGINAL_LINK: unique symbol = /* @__PURE__ */ Symbol.for('causeline.link');
