// What a generated app may lack, by the names of the rows in `../differences.js`.

const isIn = (path, ...ends) => ends.some((end) => path.endsWith(end));

const appFramesOf = (stack = '') => stack.match(/^ +at (?!.*node:internal).*/gm)?.join() ?? '';

export const INTENDED = {
  masks: ({ path, plain }, { step }) =>
    isIn(path, 'values[].value') && step.value === 'validation' && plain.startsWith('['),

  classes: ({ path, plain, ours }) =>
    isIn(path, 'values[].type') && plain === 'Error' && ours === 'QueryError',

  carriers: ({ path }, { step }) =>
    isIn(path, 'mechanism.synthetic') && /carrier|ErrorEvent/.test(step.value),

  // Node's SDK captures only the first uncaught exception of a process, and no error twice.
  rethrows: ({ path, plain, ours }, { app, step }) =>
    app.runtime === 'node' &&
    (step
      ? path === 'events' && step.isUncaught && ours > plain && ours <= step.times
      : path === 'session.statuses[]' &&
        ours === 'crashed' &&
        app.steps.some((one) => one.isUncaught)),

  stacks: ({ path, plain, ours }) =>
    isIn(path, '.stack') && appFramesOf(ours).startsWith(appFramesOf(plain)),

  exits: ({ path }, { app }) =>
    !app.hasSdkHandlers && /integrations\.(On|WorkerThreads|ChildProcess)/.test(path),

  mechanisms: ({ path, plain }, { app, step }) =>
    !app.hasSdkHandlers &&
    step?.isUncaught &&
    (isIn(path, 'mechanism.type', 'event.level', 'extra.unhandledPromiseRejection') ||
      (isIn(path, '.stacktrace') && !plain.frames.some((frame) => frame.in_app))),
};
