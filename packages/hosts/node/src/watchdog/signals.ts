// Only a listener can tell SIGTERM from SIGKILL. Each of these steps aside as its signal comes, so the
// app, signal-exit and Node's default all act as if it had not been there.

import { safely } from '@causeline/core/base';
import { os } from '../builtins.js';
import { appListens, bystander } from '../process/bystander.js';
import { wrap } from '../process/wrap.js';

/** A person, a terminal, a process manager or nodemon asks a process to end with one of these. */
const SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'] as const;

export interface Signals {
  /** Whether none of them could end the process unheard. */
  areHeard(): boolean;
  /** The last one that the app has handled. */
  last(): string | undefined;
  listen(): void;
  /** A listener would keep a blocked process from dying of its signal. */
  release(): void;
  stop(): void;
}

/** `onEnding` is called before a signal ends the process, and `onHandled` before the app's listeners get one. */
export function watchSignals(onEnding: () => void, onHandled: () => void): Signals {
  const events: NodeJS.EventEmitter = process;
  const listeners = new Map(SIGNALS.map((name) => [name, bystander(() => hear(name))]));
  let last: string | undefined;

  function hear(signal: (typeof SIGNALS)[number]): void {
    events.off(signal, listeners.get(signal) as () => void);
    if (appListens(signal)) {
      last = signal;
      return onHandled();
    }
    onEnding();
    leaveRawMode();
    process.kill(process.pid, signal);
  }

  function release(): void {
    for (const [signal, listener] of listeners) events.off(signal, listener);
  }

  // An app that raises a signal expects to be dead before the call returns.
  const unwrap = wrap(process, 'kill', (call, _, [pid, signal = 'SIGTERM']) => {
    const name = SIGNALS.find((one) => one === signal || os.constants.signals[one] === signal);
    if (name && [0, process.pid].includes(Math.abs(Number(pid))) && !appListens(name)) onEnding();
    return call();
  });

  return {
    areHeard: () => SIGNALS.every(isFirst),
    last: () => last,
    listen() {
      for (const [signal, listener] of listeners)
        if (!isFirst(signal)) events.off(signal, listener).prependListener(signal, listener);
    },
    release,
    stop: () => (release(), unwrap()),
  };

  function isFirst(signal: (typeof SIGNALS)[number]): boolean {
    return events.listeners(signal)[0] === listeners.get(signal);
  }
}

/** Node's own handler gives the terminal back before the process dies, and a listener has displaced it for good. */
function leaveRawMode(): void {
  const isTerminal = process.getBuiltinModule('node:tty').isatty(0);
  safely(() => isTerminal && process.stdin.isRaw && process.stdin.setRawMode(false));
}
