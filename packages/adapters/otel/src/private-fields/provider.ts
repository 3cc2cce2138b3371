// This folder has all that is read of the SDK's private fields, which versions 2 and 3 share. Each is
// a fact that no public API gives. A provider or a processor that lacks them still works.

import { get, getText, safely } from '@causeline/core/base';
import type { Sampler, Span, Tracer } from '@opentelemetry/api';

/** The mark of a processor that only changes what passes through it, and exports nothing. */
export const EXPORTS_NOTHING: unique symbol = /* @__PURE__ */ Symbol.for(
  'causeline.exportsNothing',
);

const DEFAULT_EVENT_LIMIT = 128;

interface Resource {
  getRawAttributes(): [string, unknown][];
  waitForAsyncAttributes?(): Promise<void>;
}

export interface Exporter {
  export(items: readonly unknown[], done: (result: unknown) => void): unknown;
}

/** The exporter behind each of a provider's processors, or undefined for one that hides it. */
export function exportersOf(provider: object): (Exporter | undefined)[] {
  return processorsOf(provider).map(exporterOf);
}

export function exporterOf(processor: unknown): Exporter | undefined {
  const exporter = get(processor, '_exporter');
  return typeof get(exporter, 'export') === 'function' ? (exporter as Exporter) : undefined;
}

/** The spans or log records that wait for their batch. A simple processor has no queue. */
export function queueOf(processor: unknown): unknown[] | undefined {
  const queue = get(processor, '_finishedSpans') ?? get(processor, '_finishedLogRecords');
  return Array.isArray(queue) ? queue : undefined;
}

export function batchSizeOf(processor: unknown): number {
  return Number(get(processor, '_maxExportBatchSize')) || Infinity;
}

export function isShutDown(processor: unknown): boolean {
  return get(get(processor, '_shutdownOnce'), 'isCalled') === true;
}

/** Whether a processor silently drops what it is given, being shut down or full. */
export function isDropping(provider: object): boolean {
  return processorsOf(provider).some((processor) => {
    const isFull = Number(queueOf(processor)?.length) >= Number(get(processor, '_maxQueueSize'));
    return isFull || isShutDown(processor);
  });
}

/** While the batch processor for logs is flushing, another flush resolves at once and sends nothing. */
export function isFlushing(provider: object): boolean {
  return processorsOf(provider).some((processor) => get(processor, '_flushing') === true);
}

/** Sentry's SDK may register a provider for its own use, which leads to no collector. */
export function isSentrys(provider: object): boolean {
  const isNamedSo = (part: unknown): boolean =>
    getText(get(part, 'constructor'), 'name')?.startsWith('Sentry') === true;
  const processors = processorsOf(provider);
  return isNamedSo(provider) || (processors.length > 0 && processors.every(isNamedSo));
}

/** Unlike the proxy for tracers, the one for loggers has no public way to its provider. */
export function isPrivateProxy(provider: unknown): boolean {
  return (get(provider, 'getDelegate') ?? get(provider, '_getDelegate')) !== undefined;
}

export function delegateOf(proxy: unknown): unknown {
  return get(proxy, '_delegate');
}

export function samplerOf(tracer: Tracer): Sampler | undefined {
  return get(tracer, '_sampler') as Sampler | undefined;
}

/** The spans that have ended, and wait for their batch. */
export function queuedSpansOf(provider: object): Span[] {
  return processorsOf(provider).flatMap((processor) => {
    return (get(processor, '_finishedSpans') ?? []) as Span[];
  });
}

export function isSpanOf(provider: object, span: object): boolean {
  return get(span, '_spanProcessor') === get(provider, '_activeSpanProcessor');
}

/** How many more events a span takes before it drops its oldest. */
export function roomIn(span: object): number {
  const limit = get(get(span, '_spanLimits'), 'eventCountLimit') ?? DEFAULT_EVENT_LIMIT;
  return Number(limit) - Number(get(get(span, 'events'), 'length') ?? 0);
}

export function resourceOf(provider: object | undefined): Resource | undefined {
  const resource = get(provider, '_resource') ?? get(get(provider, '_sharedState'), 'resource');
  return resource as Resource | undefined;
}

export function serviceVersionOf(provider: object | undefined): string | undefined {
  const resource = resourceOf(provider);
  const version = safely(() =>
    resource?.getRawAttributes().find(([name]) => name === 'service.version'),
  )?.[1];
  return typeof version === 'string' ? version : undefined;
}

/** The processors that may export. A provider that does not show them has one that is undefined. */
export function processorsOf(provider: object): readonly unknown[] {
  const processors =
    get(get(provider, '_activeSpanProcessor'), '_spanProcessors') ??
    // SDK 1, which Sentry 9 brings along.
    get(get(provider, 'activeSpanProcessor'), '_spanProcessors') ??
    get(get(provider, '_sharedState'), 'processors');
  return Array.isArray(processors)
    ? processors.filter((processor) => !get(processor, EXPORTS_NOTHING))
    : [undefined];
}
