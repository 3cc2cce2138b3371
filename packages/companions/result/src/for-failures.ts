// `@causeline/result/for-failures`: what a registry needs to know about a failed result's layers.

/** The key under which an error lists the causes that only came before it, and do not explain it. */
export const FOLLOWS: unique symbol = /* @__PURE__ */ Symbol.for('causeline.follows');
