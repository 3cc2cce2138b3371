// Vitest, msw and the test support come from the parent project.

import parent from '../../vitest.config.js';

export default {
  test: { ...parent.test, exclude: ['node_modules/**'], setupFiles: ['../../support/isolate.js'] },
};
