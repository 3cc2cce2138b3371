// Only a listener can tell SIGTERM from SIGKILL. Each of these steps aside as its signal comes, so the
// app, signal-exit and Node's default all act as if it had not been there.

import { safely } from '@causeline/core/base';
import { appListens, passive } from '../process/passive.js';
import { signalAmong } from '../process/signal-name.js';
import { wrap } from '../process/wrap.js';

/** A person, a terminal, a process manager or nodemon asks a process to end with one of these. */
const SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'] as const;
type Signal = (typeof SIGNALS)[number];

export interface Signals {
  /** Whether a request to end would be known of, so that an end with no notice is a death. */
  areHeard(): boolean;
  /** The last one that the process has outlived. */
  last(): string | undefined;
  listen(): void;
  /** A listener would keep a blocked process from dying of its signal. */
  release(): void;
  stop(): void;
}

/** `onEnding` is called before a signal ends the process, and `onHandled` before the app's listeners get one. */
export function watchSignals(onEnding: () => void, onHandled: () => void): Signals {
  const events: NodeJS.EventEmitter = process;
  const listeners = Object.fromEntries(
    SIGNALS.map((signal) => [signal, passive(() => hear(signal))]),
  ) as Record<Signal, () => void>;
  const isOn = (signal: Signal): boolean => events.listeners(signal).includes(listeners[signal]);
  const isFirst = (signal: Signal): boolean => events.listeners(signal)[0] === listeners[signal];
  let last: string | undefined;
  let isBeingStopped = false;

  function hear(signal: Signal): void {
    events.off(signal, listeners[signal]);
    last = signal;
    if (appListens(signal)) return onHandled();
    onEnding();
    leaveRawMode();
    process.kill(process.pid, signal);
    // The first process of a container outlives that, and the kill that follows is how it is stopped.
    isBeingStopped ||= signal === 'SIGTERM' || signal === 'SIGINT';
  }

  function putFirst(signal: Signal): void {
    if (!isFirst(signal))
      events.off(signal, listeners[signal]).prependListener(signal, listeners[signal]);
  }

  function release(): void {
    for (const signal of SIGNALS) events.off(signal, listeners[signal]);
  }

  // A `once` listener that the app puts first would be gone by the time that `hear` looks for it.
  function stayFirst(event: unknown): void {
    const signal = SIGNALS.find((one) => one === event);
    if (signal && isFirst(signal)) process.nextTick(() => isOn(signal) && putFirst(signal));
  }
  events.on('newListener', stayFirst);

  // An app that raises a signal expects to be dead before the call returns.
  const unwrap = wrap(process, 'kill', (call, _, [pid, signal = 'SIGTERM']) => {
    const name = signalAmong(SIGNALS, signal);
    if (name && [0, process.pid].includes(Math.abs(Number(pid))) && !appListens(name)) onEnding();
    return call();
  });

  return {
    areHeard: () => !isBeingStopped && SIGNALS.every(isFirst),
    last: () => last,
    listen() {
      // Windows ends a process without a signal.
      if (process.platform === 'win32') return;
      SIGNALS.forEach(putFirst);
    },
    release,
    stop() {
      release();
      unwrap();
      events.off('newListener', stayFirst);
    },
  };
}

/** Node's own handler gives the terminal back before the process dies, and a listener has displaced it for good. */
function leaveRawMode(): void {
  const isTerminal = process.getBuiltinModule('node:tty').isatty(0);
  safely(() => isTerminal && process.stdin.isRaw && process.stdin.setRawMode(false));
}
