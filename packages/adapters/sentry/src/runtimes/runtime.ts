import type { AdapterTools } from '@causeline/core';
import type { Failure, SdkFirst } from '@causeline/core/for-adapters';
import type { Client } from '@sentry/core';
import type { Until } from '../capture/waits.js';
import type { IntegrationRuntime } from '../integration/integration.js';
import type { Connection, PendingEvent } from '../pending-event.js';
import type { Unprocessed } from '../private-members.js';
import type { Sdk } from '../sdk.js';

/** What a runtime adds to the adapter. A page needs none of it, and so loads none. */
export interface Runtime extends IntegrationRuntime {
  /** Calls `Sentry.init`. By default that gets the app's options as they are. */
  readonly init?: (sdk: Sdk, options: object, warn: AdapterTools['warn']) => void;
  /** Whether a client that the app sets up, now or later, wins over the options. */
  readonly keepsClient?: boolean;
  /** What to do when reports have nowhere to go. */
  readonly adviceFor?: (sdk: Sdk | undefined, hasClient: boolean) => string;
  /** The options that an SDK which has not loaded will take from the environment. */
  readonly environment?: () => object;
  readonly onConnect?: (connection: Connection, sdk: Sdk) => void;
  /** Hears of an error that has its event already, and is captured once more. */
  readonly captureAgain?: (
    client: Client,
    thrown: unknown,
    how: Pick<Failure, 'handled' | 'mechanism'>,
  ) => void;
  /** How long an error may take to a framework's hook. By default that is the current task. */
  readonly untilPassed?: (unprocessed: Unprocessed) => Until;
  readonly keepContext?: () => PendingEvent['inContext'];
  /** Called by each `init`. What it returns adds to what core may ask of the adapter. */
  readonly onStart?: (
    tools: AdapterTools,
    current: () => Connection | undefined,
  ) => Partial<SdkFirst>;
}
