import { compact, exceeds, jsonBytes } from '../../base/json.js';
import { IS_PAGE } from '../../base/target.js';
import { cut } from '../../base/text.js';
import { fitData } from '../../chain/fit-data.js';
import { byImportance, prune } from '../../chain/prune.js';
import type { Link } from '../../model/link.js';
import type { Report } from '../../model/report.js';

export const MAX_REPORT_BYTES = 200 * 1024;

/** What a link in the middle may keep, in characters of message, bytes of data and bytes of frames. */
const BRIEF = 512;

/** Shrinks a report to `maxBytes` of JSON. The middle goes first, and the two ends last. */
export function fitReport(report: Report, maxBytes: number): Report {
  if (!exceeds(report, maxBytes)) return report;
  let links: readonly Link[] = IS_PAGE ? report.links : withBriefMiddle(report, maxBytes);
  const current = (): Report => ({ ...report, links: links as [Link, ...Link[]] });
  const isOver = (): boolean => jsonBytes(current()) > maxBytes;

  while (links.length > 2 && isOver()) {
    links = prune(links, Math.max(2, Math.floor(links.length * 0.8)), typeOfLink);
  }
  for (let size = 8192; size >= 128 && isOver(); size /= 2) {
    links = links.map((link) => shrink(link, size));
    if (report.data) report = { ...report, data: fitData(report.data, size) };
  }
  return current();
}

function withBriefMiddle(report: Report, maxBytes: number): Link[] {
  const links = [...report.links];
  let excess = jsonBytes(report) - maxBytes;
  for (const link of byImportance(links, typeOfLink).slice(2).reverse()) {
    if (excess <= 0) break;
    const brief = shrink(link, BRIEF);
    excess -= jsonBytes(link) - jsonBytes(brief);
    links[link.id] = brief;
  }
  return links;
}

function typeOfLink({ type }: Link): string {
  return type;
}

function shrink(link: Link, size: number): Link {
  let room = size;
  const frames = link.frames.filter(
    (frame, index) => (room -= jsonBytes(frame)) > 0 || index === 0,
  );
  return compact<Link>({
    ...link,
    message: cut(link.message, size),
    frames,
    omittedFrames: (link.omittedFrames ?? 0) + link.frames.length - frames.length || undefined,
    data: link.data && fitData(link.data, size),
  });
}
