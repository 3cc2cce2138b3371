/**
 * Each entry point, by its name in `dist`, and the source that it is built from. `npm run api` writes
 * the `exports` and `typesVersions` of package.json from this file.
 */
export const ENTRIES = {
  node: 'hosts/node/src/index.ts',
  // The Node host loads this file if the watchdog is on.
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
  // The preload names this file to Node.
  'await-hooks': 'tools/plugin/src/node/hooks.ts',

  result: 'companions/result/src/index.ts',
  failures: 'companions/failures/src/index.ts',
  listenable: 'companions/listenable/src/index.ts',
  command: 'companions/command/src/index.ts',
  locator: 'companions/locator/src/index.ts',
};

/** The imports that lead to another entry under each export condition. */
export const BY_RUNTIME = {
  '.': {
    'react-native': 'react-native',
    workerd: 'edge',
    'edge-light': 'edge',
    browser: 'browser',
    node: 'node',
    default: 'edge',
    types: 'any-host',
  },
  sentry: {
    'react-native': 'sentry-portable',
    workerd: 'sentry-portable',
    'edge-light': 'sentry-portable',
    browser: 'sentry-page',
    default: 'sentry',
  },
};

/** Every other entry is imported as `causeline/<name>`. */
export const NOT_EXPORTED = [
  'node-watchdog',
  'edge',
  'any-host',
  'sentry-page',
  'sentry-portable',
  'cli',
  'await-hooks',
];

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
