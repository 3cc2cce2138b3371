import type { ServerParts } from '../adapter.js';
import { atExitOf, prepareExit } from '../at-exit/client.js';
import { node } from '../at-exit/node.js';
import { showFewerFiles } from './context-lines.js';
import { environment } from './environment.js';
import { retireListeners } from './listeners.js';
import { untilPassed, watchResponses } from './requests.js';

export const SERVER_PARTS: ServerParts = {
  environment,
  watchInit: retireListeners,
  extend: showFewerFiles,
  untilPassed,
  onConnect(connection, sdk) {
    watchResponses(connection.client);
    prepareExit(connection, sdk);
  },
  atExit: (current) => ({
    finishEvents: () => atExitOf(current())?.hurry(),
    otherRequests: () => atExitOf(current())?.otherRequests(),
  }),
  keepContext() {
    // An edge runtime may be given this build too.
    const process = node() as Partial<ReturnType<typeof node>> | undefined;
    const hooks = process?.getBuiltinModule?.('node:async_hooks');
    const resource = hooks && new hooks.AsyncResource('Causeline');
    return resource && ((work) => resource.runInAsyncScope(work));
  },
};
