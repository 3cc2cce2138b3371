// What the plugins for all bundlers share.

import { fileURLToPath } from 'node:url';

export const SCRIPT: RegExp = /\.(?:[cm]?[jt]s|[jt]sx)$/;

/** A package of a monorepo, or an included dependency, may not be able to find Causeline itself. */
export function runtimePath(): string {
  return fileURLToPath(new URL('await-runtime.js', import.meta.url));
}
