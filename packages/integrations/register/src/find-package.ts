import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { safely } from '@causeline/core/base';

/**
 * Finds the app's own copy of a package, and returns a function to load it. The search starts at the
 * app's script, since Causeline may be installed elsewhere: at the root of a monorepo, or in an image.
 */
export function findPackage(name: string): (() => unknown) | undefined {
  const [, script] = process.argv;
  const origins = [
    () => script && realpathSync(script),
    // `node server` names its script without the extension.
    () => script && resolve(script),
    // Under a launcher such as `npm` or `pm2`, the script is not the app's.
    () => resolve('package.json'),
    () => import.meta.url,
  ];
  for (const locate of origins) {
    const origin = safely(locate);
    const require = origin ? createRequire(origin) : undefined;
    const path = safely(() => require?.resolve(name));
    if (require && path) return () => require(path) as unknown;
  }
  return undefined;
}
