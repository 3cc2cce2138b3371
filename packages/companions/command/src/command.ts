import { makeDisposable } from '@causeline/companions-base';
import { startStackAt } from '@causeline/core/for-companions';
import { type Subscription, combineLatest } from '@causeline/listenable';
import type { ErrorOf, Fail, Ok } from '@causeline/result';
import { type CommandOptions, checkCommand } from './options.js';
import type { CommandContext } from './run.js';
import { Runner, type Work } from './runner.js';
import { type AnyArgs, whenOf } from './state.js';
import { listenTo } from './triggers.js';
import type { Command } from './types.js';

type Unwrapped<Returned> =
  Returned extends Ok<infer T> ? T : Returned extends Fail<unknown> ? never : Returned;

/** The errors of the results that a function returns. It may also throw, or time out. */
type ErrorIn<Returned> = unknown extends Returned
  ? unknown
  : [Extract<Returned, Fail<unknown>>] extends [never]
    ? unknown
    : ErrorOf<Extract<Returned, Fail<unknown>>> | Error;

/** An initial value that is a `T` adds nothing to the type. `[]` would add `never[]`. */
type CommandOf<Args extends AnyArgs, Returned, Initial> = Command<
  Args,
  Unwrapped<Returned>,
  Exclude<Initial, NonNullable<Unwrapped<Returned>>>,
  ErrorIn<Returned>
>;

/**
 * Makes a command of a function, which is given a context and then the arguments of `run`.
 * The function may be sync or async, and may throw or return a result.
 *
 * - Cancelling cannot stop a function that ignores its `signal`. An undo step that it adds
 *   afterwards is called at once.
 * - An undo step cannot be stopped. After a timeout, the next `undo()` waits for it instead of
 *   calling it again. One that never ends keeps that run from being undone.
 * - If `failure.error` is a string or number, capturing it makes an unrelated report.
 * - `local` with no listener tells nobody.
 */
export function command<Args extends AnyArgs, Returned, Initial = undefined>(
  work: (context: CommandContext, ...args: Args) => Returned,
  options: NoInfer<CommandOptions<Args, unknown>> & { readonly initialValue?: Initial },
): CommandOf<Args, Awaited<Returned>, NoInfer<Initial>>;
export function command<Args extends AnyArgs>(
  work: Work<Args>,
  options: CommandOptions<Args, unknown>,
): Command<Args, unknown, unknown> {
  checkCommand(work, options);
  const { name, initialValue, restriction } = options;
  const runner = new Runner<Args, unknown>(work, { ...options });
  const triggers = new Set<Subscription>();
  const { state } = runner;

  const gate = combineLatest(state, runner.isDisposed, ...(restriction ? [restriction] : []));
  const isFree = ([{ status }, ...obstacles]: typeof gate.value): boolean =>
    status !== 'running' && !obstacles.some(Boolean);

  const self: Command<Args, unknown, unknown> = {
    name,
    run: (...args) => runner.run(args, callerOf(self.run)),
    runAsync: (...args) => runner.runAsync(args, callerOf(self.runAsync)),
    runOn(trigger) {
      const held = listenTo(trigger, function fire(value) {
        const site = callerOf(fire);
        runner.whenFree(subscription, () => {
          if (triggers.has(subscription)) runner.run([value] as unknown as Args, site);
        });
      });
      const subscription: Subscription = {
        cancel() {
          triggers.delete(subscription);
          held.cancel();
        },
      };
      triggers.add(subscription);
      if (runner.isDisposed.value) subscription.cancel();
      return subscription;
    },
    cancel: () => runner.cancel(),
    undo: () => runner.undo(callerOf(self.undo)),
    redo: () => runner.redo(callerOf(self.redo)),
    clearErrors: () => runner.clearErrors(callerOf(self.clearErrors)),
    reset: () => runner.reset(callerOf(self.reset)),
    dispose() {
      for (const subscription of triggers) subscription.cancel();
      runner.dispose();
    },

    state,
    when: whenOf(state),
    get value() {
      const { lastSuccess } = runner.log;
      return lastSuccess ? lastSuccess.value : initialValue;
    },
    get lastSuccess() {
      return runner.log.lastSuccess;
    },
    get lastFailure() {
      return runner.log.lastFailure;
    },
    get history() {
      return runner.log.history;
    },

    isRunning: state.select(({ status }) => status === 'running'),
    canRun: gate.select(isFree),
    canUndo: gate.select((now) => isFree(now) && runner.log.done.length > 0),
    canRedo: gate.select((now) => isFree(now) && runner.log.undone.length > 0),
    errors: runner.router.errors,
    progress: runner.progress,
    statusMessage: runner.statusMessage,
  };
  makeDisposable(self, 'dispose', self.dispose);
  return self;
}

/** An error whose stack starts at whoever called `entry`. */
function callerOf(entry: (...args: never) => unknown): Error {
  return startStackAt(entry, new Error());
}
