import type { Session } from 'node:inspector';
import { safely } from '@causeline/core/base';

/** What the watchdog needs of the inspector. It never opens a port, or enables the debugger. */
export interface Inspector {
  readonly createSession: () => Session;
  /** Whether a debugger may be attached. Its pause looks like a block, and its stop button like a kill. */
  readonly isOpen: () => boolean;
}

/** Undefined under the permission model, and in a Node that was built without it. */
export function findInspector(): Inspector | undefined {
  return safely(() => {
    const inspector = process.getBuiltinModule('node:inspector');
    const trial = new inspector.Session();
    trial.connect();
    trial.disconnect();
    return { createSession: () => new inspector.Session(), isOpen: () => !!inspector.url() };
  });
}
