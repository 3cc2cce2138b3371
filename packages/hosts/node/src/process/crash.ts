import { get, getText, isObject, safely } from '@causeline/core/base';
import { fs, threads, util } from '../builtins.js';
import { intercept } from './intercept.js';

/** What is known of a crash once it has been reported. */
interface Crash {
  /** What the app must run on for, because an adapter cannot send with the app frozen. */
  readonly wait: Promise<unknown> | undefined;
  /** Whether the exit will wait for another thread. */
  readonly isPosting: boolean;
  /** Whether Node goes on to end the process by itself, having found that nobody listens. */
  readonly isInMonitor: boolean;
  /** Whether an adapter has printed the chain, which then replaces Node's own print. */
  readonly isPrinted: boolean;
}

/**
 * Ends the process or the worker as Node would have. Node prints a crash last of all, so where there
 * is something to wait for, it is printed here first.
 */
export function die(error: unknown, { wait, isPosting, isInMonitor, isPrinted }: Crash): void {
  const { isMainThread } = threads();
  const isDelayed = wait !== undefined || isPosting || !isInMonitor;
  let isShown = isMainThread && isPrinted;
  if (isMainThread && !isShown && isDelayed && !isLocatedByNode(error)) isShown = print(error);

  if (wait || !(isShown || isInMonitor)) runOn(wait, error, isShown);
  else if (!isInMonitor) exit();
  else if (isShown) process.once('uncaughtException', exit);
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
      // This also takes out any that the app has added since, which would not have been there.
      process.removeAllListeners('uncaughtException');
      throw unquoted(error, 'node-do-not-add-exception-line');
    }),
  );
}

function exit(): void {
  // After a crash, Node passes over an `exit` listener that throws. A second call runs no listeners.
  safely(() => process.exit(1));
  process.exit();
}

/** Prints a crash as Node does, less the quoted line of source. False if that failed. */
function print(error: unknown): boolean {
  return safely(() => fs.writeSync(2, `${textOf(error)}${emitSiteOf(error)}\n`)) !== undefined;
}

function textOf(error: unknown): string {
  if (!isObject(error)) return String(error);
  // Its message quotes the reason, which Deno also puts in a field.
  const wrapper = get(error, 'code') === 'ERR_UNHANDLED_REJECTION' && getText(error, 'stack');
  return wrapper || util.inspect(error, { depth: 5, customInspect: false, colors: hasColors() });
}

function hasColors(): boolean {
  return process.stderr.isTTY && process.stderr.hasColors();
}

/** For an `error` event that nobody listened to, Node adds where it was emitted. */
function emitSiteOf(error: unknown): string {
  const key = (isObject(error) ? Object.getOwnPropertySymbols(error) : []).find(
    ({ description }) => description === 'kEnhanceStackBeforeInspector',
  );
  const stack = key && safely(() => (get(error, key) as () => string)());
  return stack?.slice(getText(error, 'stack')?.length) ?? '';
}

/** The file and line of a module's syntax error are in no field. Only Node's own print has them. */
function isLocatedByNode(error: unknown): boolean {
  return /^SyntaxError.*\n\s+at .*node:internal\/modules/.test(getText(error, 'stack') ?? '');
}

/** Node quotes the line of a throw unless it holds this marker. As code, it survives a bundler. */
function unquoted(error: unknown, _marker: string): unknown {
  return error;
}
