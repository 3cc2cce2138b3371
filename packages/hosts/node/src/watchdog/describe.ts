// Reads what is live into what may be stored. Masking comes before the disk.

import type { Redactor } from '@causeline/core';
import {
  type OpenScope,
  flatScopeOf,
  readScope,
  readTags,
  scopes,
} from '@causeline/core/for-hosts';
import type { InFlight, Memory, Sample } from './run.js';
import type { LiveSample } from './samples.js';

const MAX_IN_FLIGHT = 10;

export function describeSample({ stack, scope }: LiveSample, redactor: Redactor): Sample {
  const flat = flatten(scope);
  return {
    stack: stack.map(redactor.text),
    scope: readScope(flat, redactor),
    tags: readTags([flat.tags], redactor),
  };
}

export function describeInFlight(open: readonly OpenScope[], redactor: Redactor): InFlight {
  const oldest = open.slice(0, MAX_IN_FLIGHT).map((scope) => {
    const { name, request } = readScope({ ...flatten(scope), user: undefined }, redactor) ?? {};
    const line = name ?? (request && `${request.method} ${request.route ?? request.path}`);
    return line ?? 'a job with no name';
  });
  return { count: open.length, oldest };
}

export function describeMemory(memory: Memory, { text }: Redactor): Memory {
  const holders = memory.holders.map(({ mb, frame, stack }, index) => ({
    mb,
    frame: text(frame),
    stack: index === 0 ? stack.map(text) : [],
  }));
  return { ...memory, holders };
}

function flatten(scope: OpenScope): ReturnType<typeof flatScopeOf> {
  return flatScopeOf([], { scope }, undefined, scopes());
}
