// In a bundle for a page, `name.page.ts` takes the place of the `name.ts` beside it. Both are shipped,
// and the `imports` of package.json let the app's bundler choose.

import { existsSync } from 'node:fs';
import { relative } from 'node:path';

/** The modules that make up most of a page, by their names in the build. */
export const IN_PAGES = /^(?:core|adapters|hosts\/browser)\//;

/** A Rolldown plugin for a build that writes one file for each module under `root`. */
export function pageVariants(root) {
  const nameOf = (id) => relative(root, id).replaceAll('\\', '/').replace(/\.ts$/, '');
  const emitted = new Set();
  return {
    name: 'page variants',
    async resolveId(specifier, importer) {
      const resolved = importer && (await this.resolve(specifier, importer));
      const variant = resolved?.id.replace(/\.ts$/, '.page.ts');
      // A variant may use what it stands in for.
      if (!variant?.endsWith('.page.ts') || variant === importer || !existsSync(variant))
        return resolved;
      for (const id of [resolved.id, variant].filter((one) => !emitted.has(one))) {
        emitted.add(id);
        this.emitFile({ type: 'chunk', id, fileName: `${nameOf(id)}.js` });
      }
      return { id: `#modules/${nameOf(resolved.id)}`, external: true, moduleSideEffects: false };
    },
    generateBundle(_, files) {
      for (const [name, { exports }] of Object.entries(files)) {
        const variant = files[name.replace(/\.js$/, '.page.js')];
        const missing = variant && exports?.find((one) => !variant.exports.includes(one));
        if (missing) this.error(`${variant.facadeModuleId} must also export ${missing}.`);
      }
    },
  };
}
