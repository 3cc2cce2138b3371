// An error must arrive even if the sampler has dropped the trace that it happened in.

import { randomId, safely } from '@causeline/core/base';
import type { Context, Span, SpanContext, SpanOptions, Tracer } from '@opentelemetry/api';
import { samplerOf } from './private-fields/provider.js';
import { contextUnder, spanIn, unsuppressed } from './registry.js';

const FLAG_SAMPLED = 1;
const RECORD_AND_SAMPLED = 2;
const KIND_INTERNAL = 0;

export function willBeExported(span: Span): boolean {
  return span.isRecording() && (span.spanContext().traceFlags & FLAG_SAMPLED) !== 0;
}

/**
 * Starts a span that the sampler keeps: in the parent's trace if it can, and otherwise in a new one
 * that links to it. There is none if the sampler would keep no trace at all, as `always_off` does.
 */
export function startSampledSpan(
  tracer: Tracer,
  name: string,
  options: SpanOptions,
  given: Context,
): Span | undefined {
  const context = unsuppressed(given);
  function startUnder(parent: Context, more?: SpanOptions): Span | undefined {
    const span = tracer.startSpan(name, { ...options, ...more }, parent);
    if (willBeExported(span)) return span;
    span.end(options.startTime);
    return undefined;
  }

  const usual = startUnder(context);
  if (usual) return usual;

  // A parent-based sampler follows any parent that is flagged as sampled, so its root is asked first.
  const traceId = favouredTraceId();
  const asRoot = safely(() =>
    samplerOf(tracer)?.shouldSample(
      contextUnder(undefined, context),
      traceId,
      name,
      KIND_INTERNAL,
      options.attributes ?? {},
      [],
    ),
  );
  if (asRoot && Number(asRoot.decision) !== RECORD_AND_SAMPLED) return undefined;

  const parent = validParentIn(context);
  const inSameTrace =
    parent && startUnder(contextUnder({ ...parent, traceFlags: FLAG_SAMPLED }, context));
  if (inSameTrace) return inSameTrace;

  // A trace id can be chosen only through a parent. With its span id gone, the span is exported as a root.
  const seed: Partial<SpanContext> = {
    traceId,
    spanId: traceId.slice(0, 16),
    traceFlags: FLAG_SAMPLED,
  };
  const links = parent ? [{ context: parent }] : [];
  const inNewTrace = startUnder(contextUnder(seed as SpanContext, context), { links });
  delete seed.spanId;
  return inNewTrace;
}

/**
 * A trace id that any ratio above zero keeps. `TraceIdRatioBased` keeps the ids whose four words XOR
 * to a low number, and the newer probability samplers those whose last 56 bits are high.
 */
function favouredTraceId(): string {
  const random = randomId();
  const words = [random.slice(0, 8), `${random.slice(8, 10)}ffffff`, random.slice(-8)];
  const balance = words.reduce((sum, word) => sum ^ Number.parseInt(word, 16), 0) >>> 0;
  return [balance.toString(16).padStart(8, '0'), ...words].join('');
}

function validParentIn(context: Context): SpanContext | undefined {
  const parent = spanIn(context)?.spanContext();
  return parent && /[^0]/.test(parent.traceId) ? parent : undefined;
}
