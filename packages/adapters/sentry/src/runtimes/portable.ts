import { initSdk, sendTheRest } from '../init-sdk.js';
import { maskBreadcrumbs } from '../server/breadcrumbs.js';
import { fitEvent } from '../server/fit.js';
import { maskRequest } from '../server/request.js';
import { maskSource } from '../server/source.js';
import { adviceFor, tooOld } from './advice.js';
import type { Runtime } from './runtime.js';
import { suitReactNative } from './react-native.js';
import { acceptSpotlight } from './spotlight.js';

/** For edge runtimes and React Native, which have requests or crashes, and none of Node's API. */
export const PORTABLE = {
  init: initSdk,
  adviceFor,
  tooOld,
  masks: { request: maskRequest, breadcrumbs: maskBreadcrumbs, source: maskSource },
  extend: (client) => void client.on('postprocessEvent', fitEvent),
  onConnect(connection, sdk) {
    acceptSpotlight(connection);
    suitReactNative(connection);
    connection.activeTrace = () => {
      const ids = sdk.getActiveSpan?.()?.spanContext();
      return ids && { trace_id: ids.traceId, span_id: ids.spanId };
    };
    connection.afterCrash = () => sendTheRest(connection.client);
  },
} satisfies Runtime;
