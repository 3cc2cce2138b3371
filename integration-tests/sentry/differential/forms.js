const WITH_SDK = `
  const report = (value, { handled = true } = {}) =>
    Sentry.captureException(value, { mechanism: { type: 'generic', handled } });
  const settle = () => Sentry.flush(30_000);`;

const WITH_CAUSELINE = `
  const report = capture;
  const settle = () => flush(30_000).then(() => Sentry.flush(30_000));`;

const init = (adapter) => `init({ adapters: [${adapter}], flushTimeout: 30_000 });`;

/** Each way to set an app up. `step` is its step on the page for people who already use Sentry. */
export const FORMS = {
  plain: { step: 0, source: `Sentry.init(options); ${WITH_SDK}` },
  'sentryIntegration()': {
    step: 1,
    source: `Sentry.init({ ...options, integrations: [...options.integrations, sentryIntegration()] }); ${WITH_SDK}`,
  },
  'sentry(Sentry)': {
    step: 2,
    source: `Sentry.init(options); ${init('sentry(Sentry)')} ${WITH_CAUSELINE}`,
  },
  'sentry(client)': {
    step: 2,
    source: `${init('sentry(Sentry.init(options))')} ${WITH_CAUSELINE}`,
  },
  'the preload': {
    step: 2,
    flags: ['--import', 'causeline/register'],
    source: `Sentry.init(options); ${WITH_CAUSELINE}`,
  },
  'sentry(Sentry, options)': {
    step: 3,
    source: `${init('sentry(Sentry, options)')} ${WITH_CAUSELINE}`,
  },
  'sentry(load, options)': {
    step: 3,
    source: `${init('sentry(async () => Sentry, options)')} ${WITH_CAUSELINE}`,
  },
};

/** The module that comes before an app's own, so that the app's lines are the same in every form. */
export function setUp(sdk, form, options = '') {
  return `import * as Sentry from '${sdk}';
    import { capture, flush, init } from 'causeline';
    import { sentry, sentryIntegration } from 'causeline/sentry';
    const options = { release: 'shop@1', shutdownTimeout: 30_000, integrations: [], ignoreErrors: [], ${options} };
    options.ignoreErrors.push('Warm-up');
    ${FORMS[form].source}

    // A lazy SDK is set up by the first report.
    report(new Error('Warm-up'));
    await settle();

    /** Names the events of a piece of the app, by which those of two runs are paired. */
    const named = (name, run) => Sentry.withScope((scope) => (scope.setTag('case', name), run(scope)));
    Object.assign(globalThis, { Sentry, named, report, settle });`;
}
