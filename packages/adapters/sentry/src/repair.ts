import type { Chain } from '@causeline/core/for-adapters';
import type { Client, Exception } from '@sentry/core';
import { mechanismOf } from './exceptions.js';

/** Undoes what version 9 of the SDK does to a chain that it did not build. */
export function repair(values: readonly Exception[], chain: Chain, client: Client): void {
  moveMechanism(values, chain);
  if (!client.getOptions().maxValueLength) restoreMessages(values, chain);
}

/** It writes how the error was caught on the first exception, which is the deepest cause. */
function moveMechanism([deepest, ...above]: readonly Exception[], chain: Chain): void {
  const thrown = above.at(-1);
  const link = chain[deepest?.mechanism?.exception_id ?? -1];
  if (!thrown || !link || !deepest?.mechanism || deepest.mechanism.type === 'chained') return;
  const { type, handled = true } = deepest.mechanism;
  thrown.mechanism = { ...thrown.mechanism, type, handled };
  deepest.mechanism = mechanismOf(link, deepest.mechanism);
}

/** It cuts messages to 250 characters, unasked. */
function restoreMessages(values: readonly Exception[], chain: Chain): void {
  for (const exception of values) {
    const message = chain[exception.mechanism?.exception_id ?? -1]?.message ?? '';
    if (exception.value === `${message.slice(0, 250)}...`) exception.value = message;
  }
}
