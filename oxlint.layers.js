// Which way imports may run. The linter holds the source to these two tables, type imports too.

const ERRORS = ['base', 'model', 'stack', 'readers', 'redact', 'traceable', 'chain', 'format'];

/** Each folder of core, from the bottom up, and the folders that it may import. */
const CORE = {
  base: [],
  model: ['base'],
  stack: ['base', 'model'],
  readers: ['base', 'model'],
  redact: ['base', 'model', 'readers'],
  traceable: ['base', 'model', 'stack'],
  chain: ['base', 'model', 'stack', 'readers', 'redact', 'traceable'],
  format: ['base', 'model', 'chain'],
  pipeline: ERRORS,
  'pipeline/group': ERRORS,
  'pipeline/dedupe': ERRORS,
  'pipeline/limit': [...ERRORS, 'group'],
  'pipeline/build': [...ERRORS, 'group'],
  'pipeline/filter': [...ERRORS, 'group', 'build'],
  'pipeline/outbox': ERRORS,
  'pipeline/deliver': [...ERRORS, 'outbox'],
  lifecycle: ['base', 'model', 'pipeline'],
  global: ERRORS,
  reporter: [...ERRORS, 'pipeline', 'lifecycle', 'global'],
};

/** Each kind of package, and what it may import beside `core` and `core/base`. A later line wins. */
const PACKAGES = {
  'hosts/*': ['core/for-hosts'],
  'hosts/edge': ['core/for-hosts', 'browser'],
  'hosts/any-host': ['node', 'browser', 'react-native'],
  'adapters/*': ['core/for-adapters'],
  'adapters/otel': ['core/for-adapters', 'core/for-older-copies'],
  'integrations/*': ['core/for-integrations'],
  'integrations/register': [
    'core/for-integrations',
    'node',
    'sentry/for-register',
    'otel/for-register',
  ],
  'tools/*': ['core/for-adapters'],
  'tools/cli': ['core/for-cli', 'node/for-cli', 'plugin/for-cli'],
  'tools/plugin': ['core/for-plugin'],
  'companions/*': ['core/for-companions', 'companions-base'],
  'companions/failures': ['core/for-companions', 'companions-base', 'result/for-failures'],
  'companions/command': ['core/for-companions', 'companions-base', 'result', 'listenable'],
};

function forbid(files, patterns) {
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

function coreRule([folder, allowed]) {
  const folders = Object.keys(CORE).map((path) => path.split('/').at(-1));
  const others = folders.filter(
    (name) => name !== folder.split('/').at(-1) && !allowed.includes(name),
  );
  // A stage is reached through `pipeline`, by whoever may import that.
  const upward = others.map((name) => `${name}/.*`).join('|');
  return forbid(`packages/core/src/${folder}/**`, [
    {
      regex: `^@causeline/|^(\\.\\./)+(${upward}|(index|pipeline|for-[a-z-]+)\\.js)$`,
      message: `${folder} may import only: ${allowed.join(', ') || 'itself'}. See oxlint.layers.js.`,
    },
  ]);
}

function packageRule([kind, more]) {
  const allowed = ['core', 'core/base', ...more];
  const message = `${kind} may import only: ${allowed.join(', ')}. See oxlint.layers.js.`;
  return forbid(`packages/${kind}/src/**`, [
    { group: ['@causeline/**', ...allowed.map((name) => `!@causeline/${name}`)], message },
    { regex: '/(src|dist)/', message },
  ]);
}

export default {
  categories: { correctness: 'off' },
  overrides: [...Object.entries(CORE).map(coreRule), ...Object.entries(PACKAGES).map(packageRule)],
};
