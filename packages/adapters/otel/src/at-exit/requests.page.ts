// A page has no thread that outlives it, so every report goes by `send`.

import type * as full from './requests.js';

export const canSendAtExit: typeof full.canSendAtExit = () => false;

export const requestsAtExit: typeof full.requestsAtExit = () => undefined;

export const knowsCredentials: typeof full.knowsCredentials = () => true;
