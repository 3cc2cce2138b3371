// A process that has run out of file descriptors could not store the crash that follows.

import { safely } from '@causeline/core/base';
import { fs, os } from '../builtins.js';

let reserved: number | undefined;

/** Keeps one descriptor open, however often it is called. */
export function reserveDescriptor(): void {
  reserved ??= safely(() => fs.openSync(os.devNull, 'r'));
}

/** Frees it for good, as the process is about to end. */
export function freeReservedDescriptor(): void {
  safely(() => reserved !== undefined && fs.closeSync(reserved));
  reserved = undefined;
}

/** Frees it for `work`, which opens one file at a time. */
export function withReservedDescriptor<T>(work: () => T): T {
  if (reserved === undefined) return work();
  freeReservedDescriptor();
  try {
    return work();
  } finally {
    reserveDescriptor();
  }
}
