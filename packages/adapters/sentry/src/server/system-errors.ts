import type { Client } from '@sentry/core';
import { thrownAmong } from '../event/exceptions.js';
import { wrapProcessor } from '../integration/processors.js';

/** `NodeSystemError` takes an error's paths for personal data. Where it has left them out, so do we. */
export function withholdPaths(client: Client): void {
  wrapProcessor(client, 'NodeSystemError', (describe) => (event, hint) => {
    const result = describe(event, hint);
    const fields = event.contexts?.['node_system_error'];
    const data = thrownAmong(event.exception?.values)?.mechanism?.data;
    for (const key of ['path', 'dest']) if (fields && data && !(key in fields)) delete data[key];
    return result;
  });
}
