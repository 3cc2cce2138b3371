import { TraceableException } from '@causeline/core';
import { isResult } from '@causeline/result';
import { type Call, type Mishap, callHandler, reportHandler } from './call.js';
import type { CommandOptions, Retry } from './options.js';
import { errorIn, settle } from './settle.js';
import { type UndoStep, rollBackSteps } from './undo.js';

const DEFAULT_DELAY_MS = 200;
const DEFAULT_MAX_DELAY_MS = 30_000;

/**
 * The first argument of a command's function. The arguments of `run` follow it.
 *
 * The restriction, timeout and `retry` also apply to undo and redo. Each command has its own undo
 * stack, so use one command for edits that must be undone in order.
 */
export interface CommandContext {
  /** Aborted when the run is cancelled or times out. */
  readonly signal: AbortSignal;
  /** Sets `progress`, from 0 to 1. */
  readonly setProgress: (fraction: number) => void;
  /** Sets `statusMessage`. */
  readonly setStatusMessage: (message: string | undefined) => void;
  /** Says how to take back what was just done, for `undo` and for a run that does not succeed. */
  readonly onUndo: (step: () => unknown) => void;
}

export type Ending =
  | { readonly status: 'success'; readonly value: unknown; readonly steps: UndoStep[] }
  | { readonly status: 'failure'; readonly mishap: Mishap }
  | { readonly status: 'cancelled' };

export interface Plan
  extends
    Pick<CommandOptions, 'timeout' | 'retry' | 'onCancel'>,
    Pick<CommandContext, 'setProgress' | 'setStatusMessage'> {
  readonly call: Call;
  readonly work: (context: CommandContext) => unknown;
  /** Called once, as soon as the ending is known. What it returns is called after any rollback. */
  readonly onEnd: (ending: Ending) => () => void;
}

export interface Run {
  start(): void;
  cancel(): void;
}

/** The life of one run: its attempts, its deadline and its rollback. Neither method throws. */
export function createRun(plan: Plan): Run {
  const { call, retry, timeout } = plan;
  const controller = new AbortController();
  const steps: UndoStep[] = [];
  let attempts = 0;
  let ending: Ending | undefined;
  let mishap: Mishap | undefined;
  let rollback: Promise<void> | undefined;
  let deadline: ReturnType<typeof setTimeout> | undefined;
  let pause: ReturnType<typeof setTimeout> | undefined;

  const context: CommandContext = {
    signal: controller.signal,
    setProgress(fraction) {
      if (!ending && !Number.isNaN(fraction)) plan.setProgress(Math.min(Math.max(fraction, 0), 1));
    },
    setStatusMessage(message) {
      if (!ending) plan.setStatusMessage(message);
    },
    onUndo(step) {
      if (typeof step !== 'function') {
        throw new TypeError('Causeline onUndo: pass a function that takes the change back.');
      }
      steps.push(step);
      // A function that ignored its signal has done something after the run was rolled back.
      if (ending && ending.status !== 'success') rollBack(() => {});
    },
  };

  function attempt(): void {
    attempts++;
    void settle(
      () => plan.work(context),
      (value) => end({ status: 'success', value, steps }),
      fail,
    );
  }

  function fail(thrown: unknown): void {
    if (ending) return;
    mishap = { thrown, attempts };
    if (!isWorthRetrying(thrown)) return end({ status: 'failure', mishap });
    rollBack(() => {
      if (!ending) pause = setTimeout(attempt, backOff(attempts, retry));
    });
  }

  function isWorthRetrying(thrown: unknown): boolean {
    if (!retry || attempts >= retry.attempts) return false;
    try {
      if (!retry.when) return true;
      const error = errorIn(thrown);
      return isResult(thrown) && !thrown.ok
        ? retry.when(error, attempts, thrown)
        : retry.when(error, attempts);
    } catch (error) {
      reportHandler(call, 'retry.when', error, mishap);
      return false;
    }
  }

  function timeOut(): void {
    const thrown = new TraceableException(`No outcome after ${timeout} ms`, {
      name: 'TimeoutError',
      // If attempts were failing, that is why the time ran out.
      ...(mishap && { cause: mishap.thrown }),
    });
    mishap = { thrown, attempts };
    end({ status: 'failure', mishap }, 'timeout');
  }

  function end(how: Ending, interruption?: 'cancel' | 'timeout'): void {
    if (ending) return;
    ending = how;
    clearTimeout(deadline);
    clearTimeout(pause);
    const finish = plan.onEnd(how);
    if (how.status === 'success') return finish();
    if (interruption) {
      controller.abort(how.status === 'failure' ? how.mishap.thrown : undefined);
      callHandler(call, 'onCancel', () => plan.onCancel?.(interruption), mishap);
    }
    rollBack(finish);
  }

  /** Calls every step so far, latest first. Rollbacks never overlap. */
  function rollBack(next: () => void): void {
    if (rollback) return void rollback.then(() => rollBack(next));
    const pending = rollBackSteps(steps, (error) => reportHandler(call, 'rollback', error, mishap));
    if (!pending) return next();
    rollback = pending.then(() => {
      rollback = undefined;
      next();
    });
  }

  return {
    start() {
      if (ending) return;
      // These timers keep a process alive, as someone may be awaiting the outcome.
      if (timeout !== undefined) deadline = setTimeout(timeOut, timeout);
      attempt();
    },
    cancel: () => end({ status: 'cancelled' }, 'cancel'),
  };
}

function backOff(attempts: number, retry: Retry | undefined): number {
  const { delay = DEFAULT_DELAY_MS, maxDelay = DEFAULT_MAX_DELAY_MS } = retry ?? {};
  return delay && Math.min(delay * 2 ** (attempts - 1), maxDelay);
}
