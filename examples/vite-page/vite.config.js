export default {
  // Sentry fetches the maps from the site. To keep them private, upload them with its Vite plugin.
  build: { sourcemap: true },
};
