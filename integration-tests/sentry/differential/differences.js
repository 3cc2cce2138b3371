// Every difference from the SDK alone that is intended. `see` and `because` are the cells of the table in
// docs/vendors/already-using-sentry.md. `explains` is asked about each place where two runs differ.

const isAt = (path, ...facets) =>
  facets.some((facet) => new RegExp(`^errors\\.[^.]+\\.${facet}$`).test(path));
const startsWith = (list, head) =>
  head.every((item, index) => String(item) === String(list[index]));
const ofCase = (path, run) => run.errors[path.split('.')[1]];
const isBare = (path, { ours }) => /^(string|Object|Response):/.test(ofCase(path, ours)?.title);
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
    see: 'Fields such as `code` and `response.status` on each exception',
    because: 'They are sent as `mechanism.data`.',
    explains: ({ path, plain }, runs) => isAt(path, 'fields') && !plain && !isBare(path, runs),
  },
  masks: {
    step: 1,
    see: '`[redacted]` in messages, breadcrumbs and contexts',
    because:
      '[Redaction](../reference/redaction.md) is on. `ignoreErrors` and event processors see the original words, and `beforeSend` the masked ones.',
    explains: ({ plain, ours }) =>
      typeof plain === 'string' && plain.replace('hunter22', '[redacted]') === ours,
  },
  classes: {
    step: 1,
    see: '`DatabaseError` where it said `Error`',
    because: 'A subclass that sets no name goes by its class.',
    explains: ({ path, plain, ours }) => isAt(path, 'title') && ours === `Database${plain}`,
  },
  repeats: {
    step: 2,
    see: 'Five events a minute for one failure, and then one with the tag `causeline.occurrences`',
    because:
      "Repeats are counted, and show in Sentry's statistics as discarded by the client. Release health is unchanged, but **alerts on event counts, and counts of affected users, can read lower**. Tune `rateLimit`, or set it to `false`.",
    explains({ path, ours }, runs) {
      const isFlood = Object.values(runs.ours.errors).some(({ events }) => events === 6);
      const failures = ({ errors, dropped }) =>
        Object.values(errors).reduce((sum, { events }) => sum + events, dropped);
      return (
        (isAt(path, 'events') && ours === 6) ||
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
  values: {
    step: 2,
    see: '`Object: {"reason":"timeout"}` where it said `Object captured as exception with keys`',
    because:
      'A value that is no error is titled by its type and content, and has fields in place of `extra.__serialized__`. `ignoreErrors` still matches the old words.',
    explains: ({ path }, runs) =>
      isAt(path, 'title', 'fields', 'extra.__serialized__') && isBare(path, runs),
  },
  sites: {
    step: 2,
    see: 'Frames on an error that had none, and `extra.callSite`',
    because: 'A value without a stack gets that of the call to `capture`.',
    explains: ({ path, plain }) =>
      isAt(path, 'extra.callSite') || (isAt(path, 'frames') && plain.length === 0),
  },
  mechanisms: {
    step: 2,
    see: 'Other values of `mechanism`, and `error` for an exception that the app survives',
    because:
      'The level is `fatal` only if the process ends. Saved searches on `error.mechanism`, `level:fatal` or `unhandledPromiseRejection` may need a change.',
    explains: ({ path, ours }, runs) =>
      (isAt(path, 'mechanism') && /^(uncaughtException|unhandledRejection)$/.test(ours)) ||
      (isAt(path, 'level') && ours === (runs.ours.exit === 0 ? 'error' : 'fatal')) ||
      isAt(path, 'extra.unhandledPromiseRejection'),
  },
  rethrows: {
    step: 2,
    see: 'A second event when a captured error goes on to crash the app',
    because: 'The SDK alone sends an error once, and so does not show that crash.',
    explains: ({ path, plain, ours }) =>
      (isAt(path, 'events') && ours === plain + 1) ||
      (path === 'sessions.process' && ours === 'crashed'),
  },
  doubles: {
    step: 2,
    see: "Discarded events in Sentry's statistics, though none is missing",
    because:
      "Where Sentry catches an error that Causeline reports, Sentry's copy is dropped and counted.",
    // Without Sentry's own handlers there is no copy.
    isShownAt: (step) => step === 2,
    explains: ({ path, plain, ours }, runs) =>
      path === 'dropped' && ours > plain && ours - plain <= runs.ours.cases.length,
  },
  aborts: {
    step: 2,
    see: 'Unhandled rejections with an `AbortError`',
    because:
      "The `ignore` list of `onUnhandledRejectionIntegration` applies to Sentry's own handler. Use `ignoreErrors`, or Causeline's `ignore`.",
    explains: (difference) => onlyAdds('aborted', difference),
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
  contexts: {
    step: 3,
    see: 'No `os` context on a crash while the app loads',
    because:
      'The SDK reads it from files, which a frozen app cannot wait for. With SDK 9, the `app`, `device` and `culture` contexts are missing too.',
    // It shows only if the crash comes before the SDK has read them.
    isShownAt: () => false,
    explains: ({ path, ours }) =>
      isAt(path, 'contexts.(os|cloud_resource|app|device|culture)') && !ours,
  },
  children: {
    step: 3,
    see: 'No breadcrumbs of child processes',
    because: 'They come from the integration that would swallow a failed `spawn`.',
    explains: ({ path, plain, ours }) =>
      isAt(path, 'breadcrumbs') &&
      String(plain.filter((crumb) => !crumb.startsWith('child_process'))) === String(ours),
  },
};
