import { get, getText } from '@causeline/core/base';

/** The settings that `@sentry/node` will take from the environment once it is loaded. */
export function environment(): object {
  const variables = get(get(globalThis, 'process'), 'env');
  return {
    dsn: getText(variables, 'SENTRY_DSN'),
    release: getText(variables, 'SENTRY_RELEASE'),
    environment: getText(variables, 'SENTRY_ENVIRONMENT'),
  };
}
