import type { Link, Report } from '@causeline/core';
import { compact, get, getText, isError, isObject, safely } from '@causeline/core/base';
import { type Chain, parseFrame } from '@causeline/core/for-adapters';
import type { Mechanism } from '@sentry/core';

/** A link that has the frames of its capture, for lack of its own. */
type Placed = Link & { readonly isPlaced?: true };

/** A report's chain, with the stacks that the report holds elsewhere. Sentry maps only frames to source. */
export function linksOf(report: Report): Chain {
  const links: [Placed, ...Link[]] = [...report.links];
  if (links[0].frames.length === 0 && report.callSite)
    links[0] = { ...links[0], frames: report.callSite, isPlaced: true };
  const components = componentsOf(report);
  if (components) links.push(components);
  return links;
}

/** Whether the SDK marked an exception `synthetic` although its link is an error with frames. */
export function isWronglySynthetic(link: Placed, mechanism: Mechanism | undefined): boolean {
  return !!mechanism?.synthetic && !link.synthetic && !link.isPlaced && link.frames.length > 0;
}

/** React's component stack, under the name that Sentry's React SDK gives it. */
function componentsOf({ links, data }: Report): Link | undefined {
  const { type, message, data: fields } = links[0];
  const stack = getText(data, 'componentStack') ?? getText(fields, 'componentStack');
  if (!stack) return undefined;
  const frames = stack
    .split('\n')
    .map((line) => parseFrame(line.replace(/^at /, '    at ')))
    .filter((frame) => frame.function ?? frame.file);
  if (frames.length === 0) return undefined;
  const place = { id: links.length, parentId: 0, source: 'componentStack' };
  return { ...place, type: `React ErrorBoundary ${type}`, message, frames };
}

/**
 * The SDK reports an object that has an error in a field as that error, even if the object has a message
 * or other errors. This puts the same error first, and hangs the object's other links on it.
 */
export function asUnwrapped(chain: Chain, thrown: unknown): Chain {
  if (!chain[0].synthetic || !isObject(thrown) || Array.isArray(thrown)) return chain;
  const key = safely(() => Object.keys(thrown).find((name) => isError(get(thrown, name))));
  const first = chain.find(({ parentId, source }) => parentId === 0 && source === key);
  if (!first) return chain;
  const order = [...chain.slice(first.id), ...chain.slice(1, first.id)];
  const links = order.map((link, id) => {
    const parent = order.findIndex((other) => other.id === link.parentId);
    const place =
      id === 0 ? { parentId: undefined, source: undefined } : { parentId: Math.max(parent, 0) };
    return compact<Link>({ ...link, id, ...place });
  });
  return links as [Link, ...Link[]];
}
