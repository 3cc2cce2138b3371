// The libraries that the transform builds on. They are optional peers, so that an app that only
// reports errors installs nothing more.

import { attempt } from './attempt.js';
import { modules } from './builtins.js';

interface Peers {
  '@babel/parser': typeof import('@babel/parser');
  '@jridgewell/remapping': typeof import('@jridgewell/remapping');
  '@jridgewell/trace-mapping': typeof import('@jridgewell/trace-mapping');
  'magic-string': typeof import('magic-string');
  unplugin: typeof import('unplugin');
}

/** What to ask npm for. Babel's parser 8 needs a newer Node than Causeline does. */
const INSTALL: Record<keyof Peers, string> = {
  '@babel/parser': '@babel/parser@7',
  '@jridgewell/remapping': '@jridgewell/remapping',
  '@jridgewell/trace-mapping': '@jridgewell/trace-mapping',
  'magic-string': 'magic-string',
  unplugin: 'unplugin',
};

/** What is needed to transform source text. */
export const TEXT_PEERS = ['@babel/parser', 'magic-string', '@jridgewell/remapping'] as const;

const require = modules.createRequire(import.meta.url);

export function peer<Name extends keyof Peers>(name: Name): Peers[Name] {
  return require(name) as Peers[Name];
}

/** Throws an error that names all that is missing at once. */
export function checkPeers(caller: string, names: readonly (keyof Peers)[]): void {
  const missing = names.filter((name) => !attempt(() => require.resolve(name)));
  if (missing.length === 0) return;
  throw new Error(
    `Causeline ${caller} needs ${missing.join(', ')}. Run: npm install ${missing.map((name) => INSTALL[name]).join(' ')}`,
  );
}
