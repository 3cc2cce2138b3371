export default {
  // The lock files further up belong to other projects.
  turbopack: { root: import.meta.dirname },
  experimental: { cpus: 1 },
};
