import type * as full from './statuses.js';

/** Only Node tells of another library's requests. */
export const watchStatuses: typeof full.watchStatuses = () => () => {};
