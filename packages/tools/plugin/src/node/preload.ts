// `node --import causeline/await-traces app.js`. It exports nothing.

import { Module, register } from 'node:module';
import { getText } from '@causeline/core/base';
import { TEXT_PEERS, checkPeers } from '../peers.js';
import { install } from '../runtime/install.js';
import { createLoad } from './load.js';

interface Compiler {
  _compile(source: string, filename: string, ...rest: unknown[]): unknown;
}

checkPeers('await-traces', TEXT_PEERS);
const warn = (message: string): void => void process.stderr.write(`${message}\n`);
const transform = createLoad(warn);
install();
try {
  register('./await-hooks.js', import.meta.url);
} catch (error) {
  const reason = getText(error, 'message')?.split(':')[0];
  warn(
    `Causeline cannot transform ES modules here (${reason}). In Jest, use the plugin causeline/babel.`,
  );
}

// Node 20 has no hook for `require`. Every CommonJS loader ends in this method, after its own work.
const compiler = Module.prototype as unknown as Compiler;
const compile = compiler._compile;
compiler._compile = function (source, filename, ...rest) {
  return compile.call(this, transform(source, filename), filename, ...rest);
};
