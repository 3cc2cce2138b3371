import { get, getText, isObject, safely } from '@causeline/core/base';
import { fs, threads, util } from '../builtins.js';
import { intercept } from './intercept.js';
import { hasFlag, isNode } from './other-runtimes.js';

/** What is known of a crash once it has been reported. */
interface Crash {
  /** The flush that the crash must wait for, if an adapter needs the event loop to send. */
  readonly wait: Promise<unknown> | undefined;
  /** Whether this is inside `uncaughtExceptionMonitor`, after which Node ends the process by itself. */
  readonly isInMonitor: boolean;
  /** Whether an adapter has printed the masked chain. */
  readonly isPrinted: boolean;
}

/** Lets Node end the process or the worker. Node also prints the error, unless an adapter has printed it. */
export function die(error: unknown, { wait, isInMonitor, isPrinted }: Crash): void {
  const isShown = threads().isMainThread && isPrinted && !nodeSaysMore(error);
  if (wait) runOn(wait, error, isShown);
  else if (!isInMonitor) endNow(error, isShown);
  else if (isShown) process.once('uncaughtException', exit);
}

/** For a rejection that a listener of ours has kept from ending the process, in order to get its reason. */
function endNow(error: unknown, isShown: boolean): void {
  if (!isShown && (isNode() || !threads().isMainThread)) {
    intercept({ uncaughtExceptionMonitor: () => false });
    rethrow(error);
  }
  if (!isShown) print(error);
  exit();
}

/** Only Node knows where a primitive was thrown, and only Node can write its diagnostic report. */
function nodeSaysMore(error: unknown): boolean {
  const writesReport = get(get(process, 'report'), 'reportOnUncaughtException') === true;
  return !isObject(error) || writesReport || hasFlag('--trace-uncaught');
}

/** Keeps the process alive until `wait` is over. Unless the error has been printed, it is then thrown again. */
function runOn(wait: Promise<unknown> | undefined, error: unknown, isShown: boolean): void {
  // Without Causeline the app would be dead, so its later errors are ignored.
  process.on('uncaughtException', () => {});
  intercept({ uncaughtExceptionMonitor: () => false });

  // If the app calls `process.exit(0)` meanwhile, the code is still 1.
  const stopGuarding = intercept({
    exit(args, proceed) {
      args[0] = process.exitCode = 1;
      if (!isShown) print(error);
      return proceed();
    },
  });

  void Promise.resolve(wait).then(() =>
    // Outside the promise, a throw is an uncaught exception again.
    process.nextTick(() => {
      stopGuarding();
      if (isShown) exit();
      rethrow(error);
    }),
  );
}

function rethrow(error: unknown): never {
  // This also removes the listeners that the app has added since the crash.
  process.removeAllListeners('uncaughtException');
  // Node quotes the line of a throw unless it holds this marker. As an argument, it survives a minifier.
  throw Reflect.get({ error }, 'error', 'node-do-not-add-exception-line');
}

function exit(): void {
  // After a crash, Node passes over an `exit` listener that throws. A second call runs no listeners.
  safely(() => process.exit(1));
  process.exit();
}

/** Prints a crash that the runtime will not, as when the app calls `process.exit` during `runOn`. */
function print(error: unknown): void {
  // The message of this error quotes the reason. On Deno, `inspect` would print that twice.
  const wrapper = get(error, 'code') === 'ERR_UNHANDLED_REJECTION' && getText(error, 'stack');
  const textOf = (): string =>
    isObject(error) ? util.inspect(error, { depth: 5, customInspect: false }) : String(error);
  safely(() => fs.writeSync(2, `${wrapper || textOf()}\n`));
}
