import { join } from 'node:path';

export default {
  // The lock files further up belong to other projects.
  turbopack: { root: join(import.meta.dirname, '..') },
  experimental: { cpus: 1 },
};
