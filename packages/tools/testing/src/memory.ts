import type { Adapter, Report } from '@causeline/core';
import { type Inbox, createInbox } from './inbox.js';

/** An adapter that is also the inbox of its reports. */
export type MemoryAdapter = Adapter & Inbox<Report>;

/** Keeps each report in memory, exactly as a vendor's adapter would be given it. It needs no msw. */
export function memoryAdapter(): MemoryAdapter {
  const { inbox, receive } = createInbox<Report>('The memory adapter');
  return { name: 'memory', send: receive, ...inbox };
}
