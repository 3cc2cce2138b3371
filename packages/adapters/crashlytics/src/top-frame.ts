// Crashlytics groups events by their top frame, and no SDK has another way to steer that.

import type { Frame, Link, Report } from '@causeline/core';
import { cut, digest } from '@causeline/core/base';
import {
  causesFirst,
  rootOf,
  titleOf,
  withoutIds,
  withoutQuoted,
} from '@causeline/core/for-adapters';

const MAX_NAME = 200;

/** No name, one that a minifier has made up, or Babel's, which every class of error begins with. */
const NAMELESS = /^.{0,2}$|\banonymous\b|^_construct$/;

/**
 * The name of a frame to put on top of a report's stack, if the root cause's own will not do.
 * A root cause with no frames would leave a wrapper's message on top, ids and all. A native frame,
 * such as `JSON.parse`, would make one issue of unrelated failures.
 */
export function topFrameOf({ fingerprint, links }: Report): string | undefined {
  if (fingerprint) return shortened(`Fingerprint: ${fingerprint.join(', ')}`);
  const root = rootOf(links);
  if (root.frames[0] && hasFile(root.frames[0])) return undefined;

  const nearest = causesFirst(links).find(({ frames }) => frames.some(hasFile)) ?? root;
  const name = nearest.frames.find(hasFile)?.function ?? '';
  if (!NAMELESS.test(name)) return `${root.type} in ${name}`;
  return nearest === root ? wordingOf(root) : `${root.type} in ${wordingOf(nearest)}`;
}

function hasFile({ file }: Frame): boolean {
  return file !== undefined;
}

/** A link's title, with `#` for what varies between repeats. */
function wordingOf(link: Link): string {
  const message = withoutIds(withoutQuoted(link.message)).slice(0, MAX_NAME);
  return titleOf({ ...link, message });
}

/** Two long fingerprints may differ only at their ends. */
function shortened(name: string): string {
  return name.length > MAX_NAME ? `${cut(name, MAX_NAME)} ${digest(name)}` : name;
}
