import type { Frame, Link, Report } from '@causeline/core';
import { getText } from '@causeline/core/base';
import { type Chain, parseFrame } from '@causeline/core/for-adapters';

/** A report's chain, with the stacks that the report holds elsewhere. Sentry maps only frames to source. */
export function linksOf(report: Report): Chain {
  const links: [Link, ...Link[]] = [...report.links];
  if (links[0].frames.length === 0)
    links[0] = { ...links[0], frames: report.callSite ?? placeOf(report) };
  const components = componentsOf(report);
  if (components) links.push(components);
  return links;
}

/** Where a browser says that a value without a stack was thrown. */
function placeOf({ mechanism, data }: Report): Frame[] {
  const place = mechanism === 'uncaughtException' && getText(data, 'location');
  return place ? [parseFrame(`    at ${place}`)] : [];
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
