import { titlesOf } from '../receiver.js';

/** Contexts that tell of the machine and the moment, and so differ between any two runs. */
const MOMENTARY = ['app', 'device', 'trace'];

/** What a team would see in Sentry after one run of an app. */
export function observe(receiver, { code, stdout }) {
  const events = Object.entries(groupBy(receiver.all('event'), ({ tags }) => tags?.case));
  const requests = receiver.all('sessions').flatMap(({ aggregates }) => aggregates);
  const total = (status) => requests.reduce((sum, bucket) => sum + (bucket[status] ?? 0), 0);
  const updates = receiver.all('session');
  const outcomes = receiver.all('client_report').flatMap((report) => report.discarded_events);
  return {
    exit: code,
    stdout,
    sessions: {
      requests: { crashed: total('crashed'), errored: total('errored'), exited: total('exited') },
      process: updates.some(({ status }) => status === 'crashed')
        ? 'crashed'
        : updates.some(({ errors }) => errors > 0)
          ? 'errored'
          : 'healthy',
    },
    cases: events.map(([name]) => name).sort(),
    errors: Object.fromEntries(events.map(([name, all]) => [name, errorOf(all)])),
    attachments: receiver.all('attachment'),
    dropped: outcomes
      .filter(({ category }) => category === 'error')
      .reduce((sum, { quantity }) => sum + quantity, 0),
  };
}

function errorOf(events) {
  const [event] = events.toSorted((a, b) => a.timestamp - b.timestamp);
  const { values } = event.exception;
  const thrown = values.at(-1);
  const { spans, occurrences: _, ...extra } = event.extra ?? {};
  const { span_id: span, parent_span_id: parent } = event.contexts.trace;
  return {
    events: events.length,
    title: titlesOf(event).at(-1),
    causes: values.slice(0, -1).map((cause, index) => [titlesOf(event)[index], ...framesOf(cause)]),
    frames: framesOf(thrown),
    vars: thrown.stacktrace?.frames.at(-1).vars,
    fields: thrown.mechanism.data,
    // Version 9 writes these on the deepest cause.
    handled: values.every(({ mechanism }) => mechanism.handled !== false),
    mechanism: values.map(({ mechanism }) => mechanism.type).find(isOwnMechanism) ?? 'generic',
    level: event.level,
    fingerprint: event.fingerprint,
    release: event.release,
    user: event.user,
    synthetic: thrown.mechanism.synthetic,
    // Every event has these.
    tags: Object.fromEntries(
      Object.entries(event.tags).filter(([name]) => !name.startsWith('causeline.root_cause.')),
    ),
    extra,
    contexts: Object.fromEntries(
      Object.entries(event.contexts).filter(([name]) => !MOMENTARY.includes(name)),
    ),
    breadcrumbs: (event.breadcrumbs ?? [])
      .filter(({ category = '' }) => !/^(http|sentry\.)/.test(category))
      .map(({ category, message }) => `${category}: ${message}`),
    request: event.request && `${event.request.method} ${new URL(event.request.url).pathname}`,
    transaction: event.transaction,
    trace: spans && { span: spans[span], parent: spans[parent] },
  };
}

function isOwnMechanism(type) {
  return !['chained', 'generic', 'auto.core.linked_errors'].includes(type);
}

/** The app's own frames, innermost first. Each must have come with its line of source. */
function framesOf({ stacktrace }) {
  return (stacktrace?.frames ?? [])
    .filter(({ filename }) => filename?.endsWith('app.mjs'))
    .map((frame) => `${frame.function}:${frame.lineno}:${frame.colno} ${!!frame.context_line}`)
    .reverse();
}

function groupBy(items, keyOf) {
  const groups = {};
  for (const item of items) (groups[keyOf(item)] ??= []).push(item);
  return groups;
}

/** Each place where two observations differ, as `{ path, plain, ours }`. A list is one place. */
export function compare(plain, ours, path = '') {
  if (JSON.stringify(plain) === JSON.stringify(ours)) return [];
  const isRecord = (value) => value?.constructor === Object;
  if (!isRecord(plain) || !isRecord(ours)) return [{ path: path.slice(1), plain, ours }];
  return Object.keys({ ...plain, ...ours }).flatMap((key) =>
    compare(plain[key], ours[key], `${path}.${key}`),
  );
}
