import { readerOf } from '../chain/read.js';
import { walk } from '../chain/walk.js';
import type { AdapterTools } from '../model/adapter.js';
import { type SharedReporter, runningReporter } from './shared.js';

/** The tools that any release's reporter can lend to an adapter. */
export function toolsOf(reporter: SharedReporter): Required<Omit<AdapterTools, 'print'>> {
  const { warn, redactor, maxLinks, watchesWindow = false, hasReported } = reporter;
  return {
    warn,
    redactorFor: (thrown) => redactor.learn(walk(thrown)),
    read: readerOf(redactor, maxLinks),
    hasReported,
    watchesWindow,
    isClosing: () => runningReporter() !== reporter,
    sendHeld(isLast) {
      if (isLast) void reporter.flush(0);
    },
  };
}
