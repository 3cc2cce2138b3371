// An app may hold a copy of the first release beside this one. That release has no tools to lend:
// its adapter and its integration use the running reporter itself. This file bridges the two ways.

import type { AdapterTools } from '@causeline/core';
import { type SharedReporter, runningReporter, toolsOf } from '@causeline/core/for-older-copies';

export type Tools = Required<AdapterTools>;

/** What an adapter sets on the client's integration while it sends through that client. */
export interface Attachment {
  /** Set by this release. The first release's integration has no such property. */
  tools?: Omit<Tools, 'print'> | undefined;
  /** Set by the first release, and read by its integration. */
  reporter?: SharedReporter | undefined;
}

/** Fills in the tools that an older `init` does not lend. */
export function completeTools(given: AdapterTools): Tools {
  const reporter = runningReporter();
  return { ...(reporter && toolsOf(reporter)), ...given } as Tools;
}

/** Attaches an adapter to either release's integration. Returns the way to undo it. */
export function attach(integration: Attachment, tools: Tools): () => void {
  const reporter = 'tools' in integration ? undefined : runningReporter();
  Object.assign(integration, reporter ? { reporter } : { tools, reporter });
  return () => {
    if (integration.tools === tools) integration.tools = undefined;
    if (reporter && integration.reporter === reporter) integration.reporter = undefined;
  };
}

/** The tools of whichever release's adapter was attached last. */
export function attachedTools({ tools, reporter }: Attachment): Attachment['tools'] {
  return reporter ? toolsOf(reporter) : tools;
}
