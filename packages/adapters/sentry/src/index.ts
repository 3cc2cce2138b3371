export { sentryIntegration } from './public-integration.js';
export { sentry } from './sentry.js';
