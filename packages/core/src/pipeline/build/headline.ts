import { cut, oneLine } from '../../base/text.js';
import { type Link, rootOf, titleOf } from '../../model/link.js';
import type { Report } from '../../model/report.js';

type Titled = Pick<Link, 'type' | 'message' | 'data'>;

const MAX_TITLE = 120;

/** The facts that tell apart failures whose titles are the same. */
const FACTS = ['status', 'method', 'url', 'code', 'table', 'constraint', 'invalid'];

/** One line for a report in a list: the thrown error, and the root cause if that is another. */
export function headlineOf({ links }: Pick<Report, 'links'>): string {
  return titlesOf([links[0], rootOf(links)]);
}

export function titlesOf(links: readonly Titled[]): string {
  return [...new Set(links.map(lineOf))].join(', caused by ');
}

function lineOf(link: Titled): string {
  const [title = ''] = titleOf(link).split('\n');
  const facts = FACTS.map((key) => link.data?.[key]).filter(
    (fact) => typeof fact === 'string' || typeof fact === 'number',
  );
  // A vendor's options may forbid a URL's query.
  const shown = facts.join(' ').replace(/\?\S+/g, '');
  return oneLine(cut(title, MAX_TITLE) + (shown && ` (${cut(shown, MAX_TITLE)})`));
}
