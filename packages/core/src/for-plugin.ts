// `@causeline/core/for-plugin`: the shape of the record that transformed code writes, and how it is read.

export type { AwaitFrame, AwaitTrace, AwaitRecord } from './model/await-trace.js';
export { withAwaitFrames } from './stack/await-frames.js';
