import { networkProblemOf } from '@causeline/core/for-adapters';
import { atExitOf, prepareExit } from '../at-exit/client.js';
import { node } from '../at-exit/node.js';
import { initSdk } from '../init-sdk.js';
import { watchChildrenOnly } from '../server/children.js';
import { showFewerFiles } from '../server/context-lines.js';
import { environment } from '../server/environment.js';
import { copyFrames } from '../server/frames.js';
import { knowNodeHandlers } from '../server/handlers.js';
import { retireListeners } from '../server/listeners.js';
import { countPastFilters } from '../server/past-filters.js';
import { untilPassed, watchResponses } from '../server/responses.js';
import { claimProxySockets, claimRequests } from '../server/sdk-requests.js';
import { captureAgain } from '../server/sessions.js';
import { withholdPaths } from '../server/system-errors.js';
import type { Runtime } from './runtime.js';
import { PORTABLE } from './portable.js';

/** For Node. A bundler that knows no conditions gives this build to other runtimes too, so it assumes nothing. */
export const nodeRuntime = (): Runtime => ({
  ...PORTABLE,
  init: (sdk, options, warn) => initSdk(sdk, options, warn, [retireListeners, watchChildrenOnly]),
  environment,
  captureAgain,
  untilPassed,
  extend(client) {
    PORTABLE.extend(client);
    copyFrames(client);
    showFewerFiles(client);
    withholdPaths(client);
  },
  onConnect(connection, sdk) {
    PORTABLE.onConnect(connection, sdk);
    if (connection.sdkTransport) connection.sdkTransport.problemOf = networkProblemOf;
    countPastFilters(connection, sdk);
    claimProxySockets(connection, sdk);
    knowNodeHandlers(connection);
    watchResponses(connection.client);
    prepareExit(connection, sdk);
  },
  onStart(tools, current) {
    claimRequests(tools, current);
    return {
      finishEvents: () => atExitOf(current())?.finishEvents(),
      otherRequests: () => atExitOf(current())?.otherRequests(),
    };
  },
  keepContext() {
    const process = node() as Partial<ReturnType<typeof node>> | undefined;
    const hooks = process?.getBuiltinModule?.('node:async_hooks');
    const resource = hooks && new hooks.AsyncResource('Causeline');
    return resource && ((work) => resource.runInAsyncScope(work));
  },
});
