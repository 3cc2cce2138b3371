/**
 * Each published entry point, by its name in `dist`, and the source that it is built from.
 * The `exports` and `typesVersions` of package.json lead to these files.
 */
export const ENTRIES = {
  node: 'hosts/node/src/index.ts',
  // The Node host loads this file if the watchdog is on. It is not exported.
  'node-watchdog': 'hosts/node/src/watchdog/watchdog.ts',
  browser: 'hosts/browser/src/index.ts',
  edge: 'hosts/edge/src/index.ts',
  lazy: 'hosts/browser/src/lazy/index.ts',
  'react-native': 'hosts/react-native/src/index.ts',
  'any-host': 'hosts/any-host/src/index.ts',

  sentry: 'adapters/sentry/src/index.ts',
  'sentry-page': 'adapters/sentry/src/page.ts',
  'sentry-portable': 'adapters/sentry/src/portable.ts',
  crashlytics: 'adapters/crashlytics/src/index.ts',
  otel: 'adapters/otel/src/index.ts',

  frameworks: 'integrations/frameworks/src/index.ts',
  loggers: 'integrations/loggers/src/index.ts',
  register: 'integrations/register/src/index.ts',

  testing: 'tools/testing/src/index.ts',
  cli: 'tools/cli/src/index.ts',
  plugin: 'tools/plugin/src/index.ts',
  babel: 'tools/plugin/src/babel/index.ts',
  'await-traces': 'tools/plugin/src/node/preload.ts',
  'await-runtime': 'tools/plugin/src/runtime/index.ts',
  // The preload names this file to Node. It is not exported.
  'await-hooks': 'tools/plugin/src/node/hooks.ts',

  result: 'companions/result/src/index.ts',
  failures: 'companions/failures/src/index.ts',
  listenable: 'companions/listenable/src/index.ts',
  command: 'companions/command/src/index.ts',
  locator: 'companions/locator/src/index.ts',
};

/** These have declarations and no code. */
export const TYPES_ONLY = ['any-host'];

/** Node runs these itself, and they find each other by their place in `dist`. */
export const NEVER_BUNDLED = [
  'node-watchdog',
  'cli',
  'plugin',
  'babel',
  'await-traces',
  'await-runtime',
  'await-hooks',
];
