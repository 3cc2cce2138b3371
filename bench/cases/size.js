import { BUNDLES, sizeOf } from '../bundles.js';

export default BUNDLES.map(({ name, source, limit }) => ({
  name: `${name}, minified and gzipped`,
  measure() {
    const bytes = sizeOf(source);
    return [`${bytes} bytes, ${bytes <= limit ? 'within' : 'MISSES'} ${limit}`];
  },
}));
