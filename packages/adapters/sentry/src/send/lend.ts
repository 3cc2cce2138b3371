// `captureEvent` writes a mark on a hint's `originalException`, and then goes on with a copy of the
// hint. Here the value shows only once that copy is being made, so every hook sees it, unmarked.

import type { EventHint } from '@sentry/core';

const LOAN = /* @__PURE__ */ Symbol('loan');

interface Lender {
  readonly [LOAN]: { readonly thrown: unknown; isCopying: boolean };
}

// Every hint has the same two getters, or the engine would give each a shape of its own.
const GETTERS: PropertyDescriptorMap = {
  causeline: { enumerable: true, get: noteCopying },
  originalException: { enumerable: true, get: thrownIfCopying },
};

export function lend(hint: EventHint, thrown: unknown): void {
  Object.defineProperty(hint, LOAN, { value: { thrown, isCopying: false } });
  Object.defineProperties(hint, GETTERS);
}

function noteCopying(this: Lender): boolean {
  return (this[LOAN].isCopying = true);
}

function thrownIfCopying(this: Lender): unknown {
  return this[LOAN].isCopying ? this[LOAN].thrown : undefined;
}
