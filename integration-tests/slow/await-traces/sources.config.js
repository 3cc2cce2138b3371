// Runs the project's own unit tests with the transform applied to its sources.

import { awaitTraces } from 'causeline/plugin';
import unit from '../../../.config/vitest.js';

let transformed = 0;

/** Fails the run if the transform has changed no file, since the tests would then prove nothing. */
const witness = {
  name: 'witness',
  enforce: 'post',
  transform: (code) => void (transformed += Number(code.includes('__causelineError'))),
  configureVitest({ vitest }) {
    vitest.onClose(() => {
      console.log(`The transform changed ${transformed} files.`);
      if (transformed === 0) process.exitCode = 1;
    });
  },
};

export default {
  ...unit,
  // The transform's own tests install a record of their own.
  test: { ...unit.test, exclude: ['**/node_modules/**', 'packages/tools/plugin/**'] },
  plugins: [awaitTraces.vite({ exclude: 'test' }), witness],
};
