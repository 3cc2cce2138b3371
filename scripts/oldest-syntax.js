import { transformSync } from 'rolldown/utils';

/** What Sentry's SDK for browsers is written in. */
export const OLDEST_SYNTAX = 'es2020';

/**
 * A Rolldown plugin that compiles the reporting path to that. The companions keep their private
 * fields, which would become slow WeakMaps also in the apps that have no need of it.
 */
export function oldestSyntax() {
  return {
    name: 'oldest syntax',
    transform: {
      filter: {
        id: /[\\/]packages[\\/](?:core|hosts|adapters|integrations|tools.plugin.src.runtime)[\\/]/,
      },
      handler(source, id) {
        const { code, map, errors } = transformSync(id, source, {
          target: OLDEST_SYNTAX,
          sourcemap: true,
        });
        if (errors.length > 0) this.error(errors[0].message);
        return { code, map, moduleType: 'js' };
      },
    },
  };
}
