// A process that has run out of file descriptors could not store the crash that follows.

import { safely } from '@causeline/core/base';
import { fs, os } from '../builtins.js';

let spare: number | undefined;

/** Keeps one descriptor open, however often it is called. */
export function keepSpareDescriptor(): void {
  spare ??= safely(() => fs.openSync(os.devNull, 'r'));
}

/** Frees it for good, as the process is about to end. */
export function freeSpareDescriptor(): void {
  safely(() => spare !== undefined && fs.closeSync(spare));
  spare = undefined;
}

/** Frees it for `work`, which opens one file at a time. */
export function withSpareDescriptor<T>(work: () => T): T {
  if (spare === undefined) return work();
  freeSpareDescriptor();
  try {
    return work();
  } finally {
    keepSpareDescriptor();
  }
}
