// Microtasks do not say who queued them, so a loop through the app's callbacks looks just like a long
// loop of the app's own. The guard tells them apart by trying: after too many steps with no turn of
// the event loop, it holds the next ones back.
//
// - If steps keep coming, the app drives them. The held ones are released at once, in order.
// - If all goes quiet, a timer releases them, on trial. If that alone uses up the limit again, the
//   steps feed themselves. They are dropped, and the loop is reported.

import { safely } from '@causeline/core/base';

/** A round is one stretch of synchronous work. A few bulk writes, however large, are never held. */
const MIN_ROUNDS = 3;

/** For this many rounds after a hold, steps may still come from callbacks that were under way. */
const MAX_HELD_ROUNDS = 100;

export interface LoopLimits {
  /** How many steps may be taken in one turn of the event loop. A loop is stopped in its second turn. */
  readonly maxSteps: number;
  /** How deep steps may nest, which keeps a synchronous loop from overflowing the stack. */
  readonly maxDepth?: number;
  /** Reports a loop. Without it, steps wait for the event loop and are never dropped. */
  readonly onLoop?: () => void;
}

interface StepOptions {
  /** How many steps a costly one counts as. */
  readonly countsAs?: number;
  /** Called in its place, if it is dropped. */
  readonly onDrop?: (() => void) | undefined;
}

interface Held extends StepOptions {
  readonly step: () => void;
}

/** One loop may pass through several guards, so they all start each turn together. */
const busy = /* @__PURE__ */ new Set<LoopGuard>();

/** Keeps steps that cause one another from starving the event loop. */
export class LoopGuard {
  readonly #limits: LoopLimits;
  readonly #held: Held[] = [];
  #steps = 0;
  #depth = 0;
  #rounds = 0;
  #heldSince = 0;
  #isInRound = false;
  #isTickDue = false;
  #isOnTrial = false;

  constructor(limits: LoopLimits) {
    this.#limits = limits;
  }

  /** Takes a step, which must not throw. That happens at once, unless a limit has been reached. */
  pass(step: () => void, { countsAs = 1, onDrop }: StepOptions = {}): void {
    const { maxSteps, maxDepth } = this.#limits;
    const isBlocked = this.#held.length > 0 || this.#depth === maxDepth;
    this.#steps += countsAs;
    // Ordinary use stays far below the limit, and so pays for no timer and no microtask.
    if (this.#steps > maxSteps / 100 || isBlocked) this.#countRound();
    if (this.#steps > maxSteps) this.#endRoundAtNextTick();
    const isSpent = this.#steps > maxSteps && (this.#isOnTrial || this.#rounds > MIN_ROUNDS);
    if (isBlocked || isSpent) return this.#hold({ step, onDrop });
    this.#depth++;
    try {
      step();
    } finally {
      this.#depth--;
    }
  }

  #countRound(): void {
    if (this.#isInRound) return;
    this.#isInRound = true;
    void Promise.resolve().then(() => (this.#isInRound = false));
    if (this.#rounds++ > 0) return;
    busy.add(this);
    // All that the first timer sets off in microtasks is over when the second fires.
    setTimeout(() => LoopGuard.#startTurn(), 0);
    setTimeout(() => LoopGuard.#stopLoops(), 0);
  }

  /** Node runs no microtask while `process.nextTick` has callbacks, so a loop of those is all one round. */
  #endRoundAtNextTick(): void {
    if (this.#isTickDue) return;
    this.#isTickDue = true;
    const { process } = globalThis as { process?: { nextTick(callback: () => void): void } };
    // Some edge runtimes have a `process` whose methods throw.
    safely(() => process?.nextTick(() => (this.#isTickDue = this.#isInRound = false)));
  }

  #hold(held: Held): void {
    if (this.#held.push(held) === 1) this.#heldSince = this.#rounds;
    if (this.#rounds - this.#heldSince <= MAX_HELD_ROUNDS) return;
    for (const { step } of this.#reset()) step();
  }

  /** Starts counting afresh, and gives the steps that were held. */
  #reset(): Held[] {
    busy.delete(this);
    this.#steps = this.#rounds = 0;
    this.#isInRound = this.#isOnTrial = false;
    return this.#held.splice(0);
  }

  get #isSuspect(): boolean {
    return this.#held.length > 0 && this.#limits.onLoop !== undefined;
  }

  #startTrial(): Held[] {
    const held = this.#reset();
    this.#isOnTrial = true;
    // Each of a large batch may lead to one more step, and still be no loop.
    this.#steps = -held.length;
    this.#countRound();
    return held;
  }

  static #startTurn(): void {
    const guards = [...busy];
    // All are tried, as any guard of a loop may be the next to reach its limit.
    const isTrial = guards.some((guard) => guard.#isSuspect);
    const held = guards.flatMap((guard) => (isTrial ? guard.#startTrial() : guard.#reset()));
    for (const { step } of held) step();
  }

  static #stopLoops(): void {
    const looping = [...busy].filter((guard) => guard.#isOnTrial && guard.#isSuspect);
    // The report comes first, since the app may hear of it and take another step.
    for (const guard of looping) guard.#limits.onLoop?.();
    for (const { onDrop } of looping.flatMap((guard) => guard.#reset())) onDrop?.();
  }
}
