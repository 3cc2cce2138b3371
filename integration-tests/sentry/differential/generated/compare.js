import { lacks, nearest } from './covers.js';
import { INTENDED } from './intended.js';

/** Items that must still come. How many there are depends on the clock. */
const OTHERS = ['transaction', 'span', 'log', 'trace_metric'];

/** Everything in which a run with Causeline is worse than that with the SDK alone. */
export function faultsOf(app, plain, ours) {
  const faults = app.steps.flatMap((step, n) =>
    faultsOfStep(
      { app, step, isFiltered: !plain.unfiltered.includes(n) },
      errorsOf(plain, n),
      errorsOf(ours, n),
    ).map((fault) => ({
      step: `${n}: ${step.failure}, ${step.value}, ${step.scope}`,
      ...fault,
    })),
  );
  const [expected, found] = [plain, ours].map(restOf);
  const isIntended = (difference) => explain(difference, { app });
  return [...faults, ...lacks(expected, found, isIntended)];
}

function faultsOfStep(context, plain, ours) {
  const countOf = ({ event }) => Number(event.tags?.['causeline.occurrences'] ?? 1);
  const total = ours.reduce((sum, one) => sum + countOf(one), 0);
  const isIntended = (difference) => explain(difference, context);
  const counts = { path: 'events', plain: plain.length, ours: total };
  // `captureConsole` makes an event of the line that this scope logs.
  const logs = Number(context.step.scope === 'breadcrumbs');
  // More than that would be a duplicate, or would have got past a filter.
  const most = context.isFiltered ? 0 : Math.max(context.step.times + logs, plain.length);
  if (total < plain.length || total > most) return isIntended(counts) ? [] : [counts];

  let counted = total - ours.length;
  return plain.flatMap((envelope) => {
    const misses = nearest(ours.map((one) => lacks(within(envelope, one), one, isIntended)));
    return misses.length === 0 || counted-- > 0 ? [] : misses;
  });
}

/** The SDK's envelope, with no more breadcrumbs than ours has had room for. */
function within({ headers, event, items }, ours) {
  const room = ours.isFull ? ours.event.breadcrumbs.length : Infinity;
  const breadcrumbs = event.breadcrumbs.slice(Math.max(event.breadcrumbs.length - room, 0));
  return { headers, event: { ...event, breadcrumbs }, items };
}

/** The SDK sees Causeline's warnings on the console, as it sees the app's. */
function isWarning(message) {
  return !!message?.startsWith('Causeline: ');
}

function explain(difference, context) {
  return Object.values(INTENDED).some((explains) => explains(difference, context));
}

/** The envelopes of one step's errors and messages. */
function errorsOf({ envelopes }, n) {
  return envelopes
    .filter(({ items: [first] }) => first.type === 'event' && first.payload.tags?.step === n)
    .filter(({ items: [first] }) => !isWarning(first.payload.message))
    .map(({ headers, items: [{ payload: event }, ...items] }) => ({ headers, event, items }))
    .map((one) => JSON.parse(JSON.stringify(one).replace(/127\.0\.0\.1(:|%3A)\d+/g, 'loopback')))
    .map(evenOut);
}

/** Takes out what depends on the clock, on the events before, or on which cause is the deepest. */
function evenOut(envelope) {
  const { event } = envelope;
  const { breadcrumbs = [], exception: { values = [] } = {} } = event;
  // The SDK leaves a breadcrumb for each event, and those of repeats may have pushed out the oldest.
  envelope.isFull = [5, 100].includes(breadcrumbs.length);
  event.breadcrumbs = breadcrumbs.filter(
    ({ category, message }) => !category?.startsWith('sentry.') && !isWarning(message),
  );
  // Which of Node's own frames lie under a callback depends on what else has run in that turn.
  for (const { stacktrace } of values)
    if (stacktrace)
      stacktrace.frames = stacktrace.frames.filter(
        ({ filename }) => !/^node:internal\/(process|timers)/.test(filename),
      );
  if (event.sdk)
    event.sdk.integrations = Object.fromEntries(event.sdk.integrations.map((name) => [name, true]));
  // An animation frame is given the time.
  if (typeof event.extra?.arguments?.[0] === 'number') event.extra.arguments = [];
  // Some integrations write on that cause how the error was caught.
  const [deepest, thrown] = [values[0]?.mechanism, values.at(-1)?.mechanism];
  if (deepest !== thrown && deepest.type !== 'chained') {
    const { type, handled, data } = deepest;
    Object.assign(thrown, { type, handled }, data && { data });
    Object.assign(deepest, { type: 'chained', handled: true });
    delete deepest.data;
  }
  return envelope;
}

/** All that is no error event: how the app ended, its sessions, and which other items came. */
function restOf({ items, code }) {
  const all = (type) => items.filter((item) => item.type === type).map(({ payload }) => payload);
  const requests = all('sessions').flatMap(({ aggregates }) => aggregates);
  const total = (status) => requests.reduce((sum, bucket) => sum + (bucket[status] ?? 0), 0);
  const updates = all('session');
  const others = items.filter(({ type }) => OTHERS.includes(type));
  return {
    code,
    requests: { crashed: total('crashed'), errored: total('errored'), exited: total('exited') },
    session: {
      statuses: [...new Set(updates.map(({ status }) => status))].filter((one) => one !== 'ok'),
      hasErrors: updates.some(({ errors }) => errors > 0),
    },
    others: Object.fromEntries(others.map(({ type }) => [type, true])),
  };
}
