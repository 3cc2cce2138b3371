import config from '../../vitest.config.js';

export default {
  test: {
    ...config.test,
    include: ['*.test.js'],
    setupFiles: ['../../support/isolate.js'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
};
