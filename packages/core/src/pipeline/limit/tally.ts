import { compact } from '../../base/json.js';
import { IS_PAGE } from '../../base/target.js';
import type { Grouping } from '../../model/grouping.js';
import type { Count, Folded } from '../../model/report.js';
import { withoutIds } from '../../readers/wording.js';

// How many titles a report lists. Past `MAX_VARIANTS`, only a failure of a new kind is added.
const MAX_VARIANTS = 20;
const MAX_KINDS = 50;

const MAX_ROUTES = 20;
export const MAX_USERS = 1000;

/** One failure to count, or several equal ones. */
export interface Counted extends Omit<Grouping, 'site'> {
  readonly occurrences?: number | undefined;
  /** Its masked title. It is asked for only once it is to be listed. */
  readonly title: () => string;
  /** Its masked route. */
  readonly route?: string | undefined;
  /** Whatever tells its users apart. Only their number is sent. */
  readonly users?: Iterable<unknown> | undefined;
}

export interface Tally {
  add(failure: Counted): void;
  total(): number;
  count(): Count;
}

interface Row {
  title: string;
  occurrences: number;
}

export function createTally(): Tally {
  /** By variant. `exact` is kept for as long as all its failures are equal. */
  const titles = new Map<string, Row & { exact?: string | undefined }>();
  const routes = new Map<string, Row>();
  const kinds = new Set<string>();
  const users = new Set<unknown>();
  let total = 0;
  let first: string | undefined;
  let isMixed = false;

  function addTitle({ kind, variant, exact, title }: Counted, occurrences: number): void {
    const row = titles.get(variant);
    if (row) {
      row.occurrences += occurrences;
      if (row.exact && row.exact !== exact)
        Object.assign(row, { title: withoutIds(row.title), exact: undefined });
    } else if (titles.size < (kinds.has(kind) ? MAX_VARIANTS : MAX_KINDS)) {
      kinds.add(kind);
      titles.set(variant, { title: title(), occurrences, exact });
    }
  }

  function addRoute(title: string, occurrences: number): void {
    const row = routes.get(title);
    if (row) row.occurrences += occurrences;
    else if (routes.size < MAX_ROUTES) routes.set(title, { title, occurrences });
  }

  /** The commonest first, and then one row for all that are not listed. */
  function listOf(rows: Iterable<Row>): Folded[] {
    const list = [...rows]
      .map(({ title, occurrences }) => ({ title, occurrences }))
      .sort((a, b) => b.occurrences - a.occurrences);
    const others = list.reduce((left, { occurrences }) => left - occurrences, total);
    return others > 0 ? [...list, { title: 'Others', occurrences: others }] : list;
  }

  return {
    add(failure) {
      const { exact, route, occurrences = 1 } = failure;
      total += occurrences;
      isMixed ||= (first ??= exact) !== exact;
      addTitle(failure, occurrences);
      if (route) addRoute(route, occurrences);
      // A page has one user.
      if (!IS_PAGE && failure.users)
        for (const user of failure.users) if (users.size < MAX_USERS) users.add(user);
    },
    total: () => total,
    count: () =>
      total === 1
        ? { occurrences: 1 }
        : compact<Count>({
            occurrences: total,
            folded: isMixed ? listOf(titles.values()) : undefined,
            routes: routes.size > 0 ? listOf(routes.values()) : undefined,
            users: (!IS_PAGE && users.size) || undefined,
          }),
  };
}
