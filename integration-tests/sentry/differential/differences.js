// Every difference from the SDK alone that is intended. `see` and `because` are the cells of the table in
// docs/vendors/already-using-sentry.md. `explains` is asked about each place where two runs differ.

const isAt = (path, ...facets) =>
  facets.some((facet) => new RegExp(`^errors\\.[^.]+\\.${facet}$`).test(path));
const startsWith = (list, head) =>
  head.every((item, index) => String(item) === String(list[index]));
const onlyAdds = (name, { path, plain, ours }) =>
  (path === `errors.${name}` && !plain) ||
  (path === 'cases' && String(ours.filter((other) => other !== name)) === String(plain));

export const DIFFERENCES = {
  causes: {
    step: 1,
    see: 'More linked exceptions, and so new issues for old errors, once',
    because:
      'Up to 50 causes of any kind are read, where Sentry follows five errors. It groups by all of them.',
    explains: ({ path, plain, ours }) =>
      isAt(path, 'causes') && startsWith(ours.toReversed(), plain.toReversed()),
  },
  fields: {
    step: 1,
    see: 'The context `Error fields`, and tags for the root cause',
    because: 'They hold fields such as `code` and `response.status`, of every exception.',
    explains: ({ path, plain }) =>
      !plain && isAt(path, 'fields', 'contexts.Error fields', 'extra.callSite'),
  },
  masks: {
    step: 1,
    see: '`[redacted]` in messages, breadcrumbs and contexts',
    because:
      "[Redaction](../reference/redaction.md) is on. `ignoreErrors` and event processors see the original words, and `beforeSend` the masked ones. A message that quotes its input, such as Zod's, is shortened.",
    explains: ({ plain, ours }) =>
      typeof plain === 'string' && plain.replace('hunter22', '[redacted]') === ours,
  },
  classes: {
    step: 1,
    see: '`DatabaseError` where it said `Error`',
    because: 'A subclass that sets no name goes by its class.',
    explains: ({ path, plain, ours }) => isAt(path, 'title') && ours === `Database${plain}`,
  },
  carriers: {
    step: 1,
    see: 'The title of the error itself, for a value such as `{ error }`',
    because: 'The SDK marks that as synthetic, and Sentry then titles it by a function.',
    explains: ({ path, ours }) => isAt(path, 'synthetic') && !ours,
  },
  repeats: {
    step: 2,
    see: 'Five events a minute for one failure, and then one with the tag `causeline.occurrences`',
    because:
      "Repeats are counted, and show in Sentry's statistics as discarded by the client. Release health is unchanged, but **alerts on event counts, and counts of affected users, can read lower**. Tune `rateLimit`, or set it to `false`.",
    explains({ path, ours }, runs) {
      // A flush that finds events in the SDK's pipeline sends their count in two parts.
      const isLimited = (events) => events === 6 || events === 7;
      const isFlood = Object.values(runs.ours.errors).some(({ events }) => isLimited(events));
      const failures = ({ errors, dropped }) =>
        Object.values(errors).reduce((sum, { events }) => sum + events, dropped);
      return (
        (isAt(path, 'events') && isLimited(ours)) ||
        (path === 'dropped' && isFlood && failures(runs.ours) === failures(runs.plain))
      );
    },
  },
  late: {
    step: 2,
    see: 'Events that arrive late, with an old release',
    because:
      'They were stored during an outage, and keep their own time. The SDK alone discards them.',
    explains: (difference) => onlyAdds('outage', difference),
  },
  sites: {
    step: 2,
    see: 'Frames on an error that had none',
    because: 'It gets those of the call to `capture`.',
    explains: ({ path, plain }) => isAt(path, 'frames') && plain.length === 0,
  },
  rethrows: {
    step: 2,
    see: 'A crash that the SDK alone leaves out',
    because:
      'It sends an error once, even if that goes on to crash the app, and only the first uncaught exception of a Node process.',
    explains: ({ path, plain, ours }) =>
      (isAt(path, 'events') && ours === plain + 1) ||
      (path === 'sessions.process' && ours === 'crashed'),
  },
  stacks: {
    step: 2,
    see: 'Longer stacks, and so new issues for deep ones, once',
    because: '`Error.stackTraceLimit` is 50.',
    explains: ({ path, plain, ours }) =>
      isAt(path, 'frames') && plain.length > 0 && startsWith(ours, plain),
  },
  exits: {
    step: 3,
    see: 'The process exits after an unhandled rejection',
    because: 'Node decides, as it does without Sentry.',
    explains: ({ path, ours }, runs) =>
      path === 'exit' && ours === 1 && 'rejection' in runs.ours.errors,
  },
  mechanisms: {
    step: 3,
    see: 'In Node, other values of `mechanism`, `error` for an exception that the app survives, and rejections with an `AbortError`',
    because:
      "Those came from Sentry's handlers. Check saved searches on `error.mechanism`, `level:fatal` and `unhandledPromiseRejection`.",
    explains: (difference, runs) => {
      const { path, ours } = difference;
      return (
        (isAt(path, 'mechanism') && /^(uncaughtException|unhandledRejection)$/.test(ours)) ||
        (isAt(path, 'level') && ours === (runs.ours.exit === 0 ? 'error' : 'fatal')) ||
        isAt(path, 'extra.unhandledPromiseRejection') ||
        onlyAdds('aborted', difference)
      );
    },
  },
  contexts: {
    step: 3,
    see: 'No `os` context on a crash while the app loads',
    because:
      'The SDK reads it from files, which a frozen app cannot wait for. With SDK 9, the `app`, `device` and `culture` contexts are missing too.',
    // It shows only if the crash comes before the SDK has read them.
    isByChance: true,
    explains: ({ path, ours }) =>
      isAt(path, 'contexts.(os|cloud_resource|app|device|culture)') && !ours,
  },
};
