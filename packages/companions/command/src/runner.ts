import { ValueNotifier } from '@causeline/listenable';
import { type Call, callHandler, reportHandler, reportable } from './call.js';
import { appHooks } from './hooks.js';
import { announce, guardAwaitedCalls, guardCalls, isAnnouncing } from './loops.js';
import type { CommandOptions } from './options.js';
import { outcomeOf } from './outcome.js';
import { type Router, createRouter } from './routing.js';
import { RunLog } from './run-log.js';
import { type CommandContext, type Ending, type Run, createRun } from './run.js';
import type { AnyArgs, CommandOutcome, CommandState, Finished, Skipped } from './state.js';
import { undoSteps } from './undo.js';

export type Work<Args extends AnyArgs> = (context: CommandContext, ...args: Args) => unknown;

type Purpose = 'run' | 'redo' | 'undo';

const IDLE = { status: 'idle' } as const;

const MAX_RUNS_A_TURN = 10_000;

/**
 * Runs a command's function, one run at a time. Listeners may call back into it, so all that it
 * keeps is brought up to date before `state` is, and the rest of the listenables derive from that.
 */
export class Runner<Args extends AnyArgs, T> {
  readonly state = new ValueNotifier<CommandState<Args, T>>(IDLE, { mode: 'always' });
  readonly progress = new ValueNotifier(0);
  readonly statusMessage = new ValueNotifier<string | undefined>(undefined);
  readonly isDisposed = new ValueNotifier(false);
  readonly router: Router<Args>;
  log: RunLog<Args, T>;
  readonly #work: Work<Args>;
  readonly #options: CommandOptions<Args, unknown>;
  readonly #waiting = new Map<object, () => void>();
  readonly #guard = guardCalls(MAX_RUNS_A_TURN);
  readonly #awaitedGuard = guardAwaitedCalls();
  #current: Run | undefined;

  constructor(work: Work<Args>, options: CommandOptions<Args, unknown>) {
    this.#work = work;
    this.#options = options;
    this.router = createRouter(options.errorFilter);
    this.log = new RunLog(options.historyLimit, options.undoLimit);
  }

  run(args: Args, site: Error): void {
    const call = this.#callOf(args, site);
    this.#guard(call, () => void this.#perform('run', call));
  }

  runAsync(args: Args, site: Error): Promise<CommandOutcome<Args, T>> {
    return new Promise((resolve) => {
      this.#awaitedGuard.pass(() => resolve(this.#perform('run', this.#callOf(args, site))));
    });
  }

  undo(site: Error): Promise<boolean> {
    return this.#guarded(site, () => this.#undo(site));
  }

  redo(site: Error): Promise<boolean> {
    return this.#guarded(site, () => this.#redo(site));
  }

  /** A listener's call is limited like `run`. Any other may be awaited in a loop, like `runAsync`. */
  #guarded(site: Error, act: () => Promise<boolean>): Promise<boolean> {
    return new Promise((resolve) => {
      const step = (): void => resolve(act());
      if (isAnnouncing()) this.#guard(this.#callOf([], site), step, () => resolve(false));
      else this.#awaitedGuard.pass(step);
    });
  }

  async #undo(site: Error): Promise<boolean> {
    const last = this.log.done.slice(-1)[0];
    if (!last) return false;
    const call = { ...this.#callOf(last.args, site), isUndo: true };
    const outcome = await this.#launch('undo', call, ({ signal }) => undoSteps(last, signal));
    return outcome.status === 'success';
  }

  async #redo(site: Error): Promise<boolean> {
    const args = this.log.undone.slice(-1)[0];
    if (!args) return false;
    const outcome = await this.#perform('redo', this.#callOf(args, site));
    return outcome.status === 'success';
  }

  /** Acts now, or else in turn after the run in progress. Each trigger keeps only its latest act. */
  whenFree(trigger: object, act: () => void): void {
    this.#waiting.delete(trigger);
    this.#waiting.set(trigger, act);
    this.#serveWaiting();
  }

  cancel(): void {
    this.#current?.cancel();
  }

  reset(site: Error): void {
    this.#waiting.clear();
    const abandoned = this.#current;
    this.#current = undefined;
    this.log = new RunLog(this.#options.historyLimit, this.#options.undoLimit);
    abandoned?.cancel();
    this.#clearProgress();
    this.router.reset();
    if (!this.#current) this.#enter(IDLE, this.#callOf([], site));
  }

  clearErrors(site: Error): void {
    const { value: state } = this.state;
    this.log.lastFailure = undefined;
    this.router.reset();
    // A listener to `errors` may have started a run. Going back to a success would fire triggers.
    const isShown = state.status === 'failure' && this.state.value === state;
    if (isShown) this.#enter(IDLE, this.#callOf([], site));
  }

  dispose(): void {
    this.isDisposed.value = true;
    this.cancel();
    this.router.dispose();
    this.#closeIfDisposed();
  }

  /** The listeners stay until the last run has been rolled back, so that they hear how it ended. */
  #closeIfDisposed(): void {
    if (!this.isDisposed.value || this.#current) return;
    for (const part of [this.state, this.progress, this.statusMessage]) part.dispose();
  }

  #perform(purpose: Purpose, call: Call<Args>): Promise<CommandOutcome<Args, T>> {
    return this.#launch(purpose, call, (context) => this.#work(context, ...call.args));
  }

  #launch(
    purpose: Purpose,
    call: Call<Args>,
    work: (context: CommandContext) => unknown,
  ): Promise<CommandOutcome<Args, T>> {
    const { timeout, retry, onCancel, ifRestricted } = this.#options;
    const reason = this.#obstacleTo(call);
    if (reason === 'restricted' && purpose === 'run') {
      callHandler(call, 'ifRestricted', () => ifRestricted?.(...call.args));
    }
    if (reason) return Promise.resolve({ status: 'skipped', reason });

    return new Promise((resolve) => {
      const run = createRun({
        call,
        work,
        timeout,
        retry,
        onCancel,
        setProgress: (fraction) => (this.progress.value = fraction),
        setStatusMessage: (message) => (this.statusMessage.value = message),
        onEnd: (ending) => {
          const outcome = outcomeOf<Args, T>(ending, call);
          const tell =
            ending.status === 'failure' && outcome.status === 'failure'
              ? this.router.route(outcome, call, ending.mishap)
              : undefined;
          return () => {
            if (ending.status === 'success') this.progress.value = 1;
            announce(() => {
              // After a reset, the run leaves no trace in the state. A failure of it is still routed.
              if (this.#current === run) this.#finish(purpose, call, ending, outcome);
              tell?.();
            });
            this.#closeIfDisposed();
            this.#serveWaiting();
            resolve(outcome);
          };
        },
      });
      this.#current = run;
      this.#clearProgress();
      if (this.#current === run)
        this.#enter(reportable({ status: 'running', args: call.args }, call), call);
      run.start();
    });
  }

  #obstacleTo(call: Call): Skipped['reason'] | undefined {
    if (this.isDisposed.value) return 'disposed';
    if (this.#current) return 'running';
    try {
      return this.#options.restriction?.value ? 'restricted' : undefined;
    } catch (error) {
      reportHandler(call, 'restriction', error);
      return 'restricted';
    }
  }

  #finish(purpose: Purpose, call: Call<Args>, ending: Ending, outcome: Finished<Args, T>): void {
    const { args } = call;
    this.#current = undefined;
    if (ending.status === 'success') {
      if (purpose === 'undo') {
        this.log.undid(args);
        return this.#enter(IDLE, call);
      }
      this.log.did({ args, steps: ending.steps }, purpose === 'redo');
    }
    this.log.record(outcome);
    this.#enter(outcome, call, ending);
  }

  #serveWaiting(): void {
    for (const [trigger, act] of this.#waiting) {
      if (this.#current) return;
      this.#waiting.delete(trigger);
      act();
    }
  }

  #enter(state: CommandState<Args, T>, call: Call, ending?: Ending): void {
    const { onState } = appHooks();
    if (onState) {
      const mishap = ending?.status === 'failure' ? ending.mishap : undefined;
      // As a listener, the hook hears states in order even when one of them starts the next run.
      this.state.listen((heard, subscription) => {
        if (heard !== state) return;
        subscription.cancel();
        callHandler(call, 'onState hook', () => onState(state, call.name), mishap);
      });
    }
    this.state.value = state;
  }

  #clearProgress(): void {
    this.progress.value = 0;
    this.statusMessage.value = undefined;
  }

  #callOf<Given extends AnyArgs>(args: Given, site: Error): Call<Given> {
    const { name, reportArgs = false } = this.#options;
    return { name, args, reportArgs, site };
  }
}
