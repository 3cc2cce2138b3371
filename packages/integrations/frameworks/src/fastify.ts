import { checkOptions, get, getText } from '@causeline/core/base';
import { addRoute, announceHook, report } from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';

type Plugin = (app: unknown, options: unknown, done: () => void) => void;

type OnError = (request: unknown, reply: unknown, error: unknown, done: () => void) => void;

interface Fastify {
  addHook(name: 'onError', hook: OnError): unknown;
  addHook(name: 'onRequest', hook: typeof onRequest): unknown;
}

/**
 * Reports the errors of a Fastify app, whichever plugin they are in:
 * `app.register(fastifyErrors())`.
 *
 * An error that your `setErrorHandler` throws is not reported.
 */
export function fastifyErrors(options: HookOptions = {}): Plugin {
  checkOptions('fastifyErrors', options, HOOK_RULES);
  announceHook();

  const onError: OnError = (request, reply, error, done) => {
    if (isWanted(options, error, get(reply, 'statusCode'))) {
      const data = { method: getText(request, 'method'), route: routeOf(request) };
      report(error, { handled: false, data }, { mechanism: 'fastify' });
    }
    done();
  };

  const plugin: Plugin = (app, _options, done) => {
    (app as Fastify).addHook('onRequest', onRequest);
    (app as Fastify).addHook('onError', onError);
    done();
  };
  return Object.assign(plugin, {
    // Without this, Fastify would keep the hook to the plugin's own routes, of which there are none.
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'causeline',
  });
}

function onRequest(request: unknown, _reply: unknown, done: () => void): void {
  addRoute(() => routeOf(request));
  done();
}

function routeOf(request: unknown): string | undefined {
  return getText(get(request, 'routeOptions'), 'url');
}
