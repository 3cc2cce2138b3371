import { safely } from '@causeline/core/base';
import { fs, util } from '../builtins.js';
import { intercept } from './intercept.js';

/**
 * Holds back a crash until `wait` is over, then hands it back to Node to print and exit.
 * It must be called from the monitor, just before Node finds that nobody listens.
 * `isPrinted` says whether an adapter has printed the chain, which then replaces Node's own print.
 */
export function dieAfter(
  wait: Promise<unknown> | undefined,
  error: unknown,
  isPrinted: () => boolean,
): void {
  if (!wait) {
    if (isPrinted()) process.once('uncaughtException', () => process.exit(1));
    return;
  }

  // The app runs on for a moment. Without Causeline it would be dead, so its errors are not news.
  process.on('uncaughtException', () => {});
  intercept({ uncaughtExceptionMonitor: () => false });

  // Nor may it turn the crash into a clean exit.
  const stopGuarding = intercept({
    exit(args, proceed) {
      args[0] = process.exitCode = 1;
      if (!isPrinted()) safely(() => fs.writeSync(2, `${util.inspect(error)}\n`));
      return proceed();
    },
  });

  void wait.then(() =>
    // Outside the promise, a throw is an uncaught exception again.
    process.nextTick(() => {
      stopGuarding();
      if (isPrinted()) process.exit(1);
      // This also takes out any that the app has added since, which would not have been there.
      process.removeAllListeners('uncaughtException');
      throw unquoted(error, 'node-do-not-add-exception-line');
    }),
  );
}

/** Node quotes the line of a throw unless it holds this marker. As code, it survives a bundler. */
function unquoted(error: unknown, _marker: string): unknown {
  return error;
}
