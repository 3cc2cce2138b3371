// `@causeline/core/for-plugin`: the shape of the record that transformed code writes, and how it is read.

export type { Hop, Way, Ways } from './model/way.js';
export { withHops } from './stack/hops.js';
