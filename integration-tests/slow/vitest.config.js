// For the slow suites that use Vitest. It and the test support come from the parent project.

import parent from '../vitest.config.js';

export default {
  test: {
    ...parent.test,
    projects: undefined,
    include: ['*.test.js'],
    setupFiles: ['../../support/isolate.js'],
  },
};
