// Whether an envelope of ours holds everything that the SDK alone has put into its own.

const MASK = '[redacted]';

/** What tells of the moment or the process, and so need only be there. */
const MOMENTARY =
  /(?:^|\.)(?:event_id|sent_at|(?:start_)?timestamp|trace_id|(?:parent_)?span_id|sample_rand|replay_?[iI]d|profiler_id|thread_?[iI]d|app_start_time|\w*memory|boot_time|processor_frequency|sentry-trace|baggage|pid|__span|__sentry_xhr_span_id__|trace\.data\..*)$/;

/** The SDK numbers the exceptions that it has found, and we number the whole chain. */
const NUMBERING = /\.mechanism\.(?:exception_id|parent_id)$/;

/** Lists to which we add. Each item of the SDK's must be there, in the same order. */
const GROWING = /(?:exception\.values|\.frames|breadcrumbs|items)$/;

/**
 * Each place where `ours` lacks something of `plain`, as `{ path, plain, ours }`.
 * `isIntended` is asked about each before it counts.
 */
export function lacks(plain, ours, isIntended, path = '') {
  const here = () => {
    const difference = { path: path.slice(1), plain, ours };
    return isIntended(difference) ? [] : [difference];
  };
  if (plain === ours || (ours !== undefined && MOMENTARY.test(path))) return [];
  if (NUMBERING.test(path) || isMasked(plain, ours)) return [];
  if (!isComposite(plain) || !isComposite(ours) || Array.isArray(plain) !== Array.isArray(ours))
    return here();
  if (!Array.isArray(plain))
    return Object.keys(plain).flatMap((key) =>
      lacks(plain[key], ours[key], isIntended, `${path}.${key}`),
    );
  if (!GROWING.test(path) && plain.length !== ours.length) return here();

  // From the end, where the thrown error, the throwing frame and the latest breadcrumb are.
  let end = ours.length;
  return plain.toReversed().flatMap((item) => {
    const misses = [];
    for (let at = end - 1; at >= 0; at--) {
      misses.push(lacks(item, ours[at], isIntended, `${path}[]`));
      if (misses.at(-1).length === 0) return ((end = at), []);
    }
    if (isIntended({ path: `${path.slice(1)}[]`, plain: item, among: ours })) return [];
    return nearest(misses) ?? here();
  });
}

export function nearest(misses) {
  return misses.toSorted((a, b) => a.length - b.length)[0];
}

/** A text is masked if all that is left of it is the SDK's. Anything else may be masked whole. */
function isMasked(plain, ours) {
  if (typeof ours !== 'string' || !ours.includes(MASK)) return false;
  if (typeof plain !== 'string') return false;
  const parts = ours.split(MASK).map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  return new RegExp(`^${parts.join('[^]+')}$`).test(plain);
}

function isComposite(value) {
  return typeof value === 'object' && value !== null;
}
