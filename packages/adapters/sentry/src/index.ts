export { sentry } from './adapter.js';
export { sentryIntegration } from './public-integration.js';
