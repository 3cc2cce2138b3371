// V8's sampling heap profiler says who allocated what is still alive. Unlike a snapshot, it holds no values.

import type { HeapProfiler, Session } from 'node:inspector';
import { topLineOf } from './frames.js';
import { type Holder, megabytes } from './run.js';

const BYTES_PER_SAMPLE = 512 * 1024;
const MAX_HOLDERS = 5;
const MAX_FRAMES = 30;

export interface Profiler {
  /** Forces a full collection. */
  holders(): Holder[];
  stop(): void;
}

/** A session of this thread answers before `post` returns. */
export function startProfiler(session: Session): Profiler {
  session.connect();
  session.post('HeapProfiler.startSampling', { samplingInterval: BYTES_PER_SAMPLE });
  return {
    holders() {
      let holders: Holder[] = [];
      session.post('HeapProfiler.getSamplingProfile', (error, result) => {
        if (!error) holders = holdersIn(result.profile.head);
      });
      return holders;
    },
    stop: () => session.disconnect(),
  };
}

/** What a library allocates is put down to the function of the app's that called it. */
function holdersIn(root: HeapProfiler.SamplingHeapProfileNode): Holder[] {
  const sites = sitesUnder(root, []).sort((a, b) => b.bytes - a.bytes);
  const byFrame = new Map<string, Site>();
  for (const { bytes, stack } of sites) {
    const frame = topLineOf(stack);
    if (!frame) continue;
    const larger = byFrame.get(frame);
    byFrame.set(frame, { bytes: bytes + (larger?.bytes ?? 0), stack: larger?.stack ?? stack });
  }
  return [...byFrame]
    .map(([frame, { bytes, stack }]) => ({ mb: megabytes(bytes), frame, stack }))
    .filter(({ mb }) => mb > 1)
    .sort((a, b) => b.mb - a.mb)
    .slice(0, MAX_HOLDERS);
}

interface Site {
  readonly bytes: number;
  readonly stack: readonly string[];
}

function sitesUnder(node: HeapProfiler.SamplingHeapProfileNode, callers: Site['stack']): Site[] {
  const { functionName, url, lineNumber, columnNumber } = node.callFrame;
  const place = `${url}:${lineNumber + 1}:${columnNumber + 1}`;
  const line = functionName ? `at ${functionName} (${place})` : `at ${place}`;
  const stack = url ? [line, ...callers].slice(0, MAX_FRAMES) : callers;
  const own = node.selfSize > 0 ? [{ bytes: node.selfSize, stack }] : [];
  return own.concat(node.children.flatMap((child) => sitesUnder(child, stack)));
}
