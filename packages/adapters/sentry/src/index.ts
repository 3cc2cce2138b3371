export { sentry, sentryIntegration } from './sentry.js';
