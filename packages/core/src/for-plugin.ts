// `@causeline/core/for-plugin`: the shape of the record that transformed code writes.

export type { Hop, Way, Ways } from './model/way.js';
