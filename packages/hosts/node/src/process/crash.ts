import { get, getText, isObject, safely } from '@causeline/core/base';
import { fs, threads, util } from '../builtins.js';
import { intercept } from './intercept.js';
import { hasFlag, isNode } from './other-runtimes.js';

/** What is known of a crash once it has been reported. */
interface Crash {
  /** What the app must run on for, because an adapter cannot send with the app frozen. */
  readonly wait: Promise<unknown> | undefined;
  /** Whether Node goes on to end the process by itself, having found that nobody listens. */
  readonly isInMonitor: boolean;
  /** Whether an adapter has printed the masked chain. */
  readonly isPrinted: boolean;
}

/** Leaves the end of the process or the worker to Node, and its print too, unless the masked chain replaces that. */
export function die(error: unknown, { wait, isInMonitor, isPrinted }: Crash): void {
  const isShown = threads().isMainThread && isPrinted && !nodeSaysMore(error);
  if (wait) runOn(wait, error, isShown);
  else if (!isInMonitor) endNow(error, isShown);
  else if (isShown) process.once('uncaughtException', exit);
}

/** For a crash that had to be handled in order to learn its reason. */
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

/** Holds back a crash until `wait` is over. If it has not been shown, Node then gets it back. */
function runOn(wait: Promise<unknown> | undefined, error: unknown, isShown: boolean): void {
  // Without Causeline the app would be dead, so its errors are not news.
  process.on('uncaughtException', () => {});
  intercept({ uncaughtExceptionMonitor: () => false });

  // Nor may it turn the crash into a clean exit.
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
  // This also takes out any that the app has added since, which would not have been there.
  process.removeAllListeners('uncaughtException');
  // Node quotes the line of a throw unless it holds this marker. As an argument, it survives a minifier.
  throw Reflect.get({ error }, 'error', 'node-do-not-add-exception-line');
}

function exit(): void {
  // After a crash, Node passes over an `exit` listener that throws. A second call runs no listeners.
  safely(() => process.exit(1));
  process.exit();
}

/** Where the runtime never gets to print the crash, as when the app exits while that is held back. */
function print(error: unknown): void {
  // Its message quotes the reason, which Deno also puts in a field.
  const wrapper = get(error, 'code') === 'ERR_UNHANDLED_REJECTION' && getText(error, 'stack');
  const textOf = (): string =>
    isObject(error) ? util.inspect(error, { depth: 5, customInspect: false }) : String(error);
  safely(() => fs.writeSync(2, `${wrapper || textOf()}\n`));
}
