// An app that has not asked for the watchdog loads none of its code. One that has needs it before `init`
// returns, which only `require` can do. The build for bundlers keeps the plain import of `load.ts`.

const LOADER = /watchdog[\\/]load\.ts$/;

const SOURCES = {
  cjs: `export function loadWatchdog(use) {
    use(require('./node-watchdog.cjs'));
  }`,
  // A bundler that has taken this build follows only the `import`.
  js: `export function loadWatchdog(use) {
    let loaded;
    try {
      loaded = process.getBuiltinModule('node:module').createRequire(import.meta.url)('./node-watchdog.js');
    } catch {
      return void import('./node-watchdog.js').then(use);
    }
    use(loaded);
  }`,
};

export function onDemand(extension) {
  return {
    name: 'on demand',
    load: (id) => (LOADER.test(id) ? SOURCES[extension] : null),
    resolveId: (id) => (id === `./node-watchdog.${extension}` ? { id, external: true } : null),
  };
}
