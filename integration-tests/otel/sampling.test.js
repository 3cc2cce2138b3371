import { ROOT_CONTEXT, context, trace } from '@opentelemetry/api';
import {
  AlwaysOffSampler,
  ParentBasedSampler,
  TraceIdRatioBasedSampler,
} from '@opentelemetry/sdk-trace-node';
import { capture, flush } from 'causeline';
import { describe, expect, test } from 'vitest';
import { setUp } from './setup.js';
import { spansIn } from './spans.js';

const ratio = (share) => new TraceIdRatioBasedSampler(share);
const parentBased = (root) => new ParentBasedSampler({ root });

/** A caller's trace that both kinds of sampler drop: by its flag, and by its id. */
const DROPPED = { traceId: 'f'.padEnd(32, '0'), spanId: '00f067aa0ba902b7', traceFlags: 0 };

/** With no logger provider, an error that the sampler drops has nowhere else to go. */
const setUpWith = (sampler) =>
  setUp({ sdk: { tracing: { sampler } }, register: (sdk) => sdk.tracerProvider.register() });

function captureIn(parent) {
  const under = trace.setSpanContext(ROOT_CONTEXT, { ...parent, isRemote: true });
  return context.with(under, () => capture(new Error('failed')));
}

describe.each([0.1, 0.000001])('at a ratio of %f', (share) => {
  test.each([
    ['plain', ratio(share)],
    ['parent-based', parentBased(ratio(share))],
  ])('a %s sampler keeps 40 errors outside any trace, each a root', async (_, sampler) => {
    const { collector, warnings } = await setUpWith(sampler);
    for (let count = 0; count < 40; count++) capture(new Error('failed'), { fingerprint: count });
    expect(await flush()).toBe(true);

    expect([collector.reports.length, warnings]).toEqual([40, []]);
    expect(new Set(collector.reports.map(({ traceId }) => traceId)).size).toBe(40);
    expect(spansIn(collector).filter(({ parentSpanId }) => parentSpanId)).toEqual([]);
  });

  test('a parent-based sampler keeps an error in the trace that it dropped', async () => {
    const { collector } = await setUpWith(parentBased(ratio(share)));
    captureIn(DROPPED);
    await flush();
    expect(spansIn(collector)).toMatchObject([
      { traceId: DROPPED.traceId, parentSpanId: DROPPED.spanId, links: [] },
    ]);
  });

  test('a plain sampler keeps it in a new trace, linked to the old', async () => {
    const { collector } = await setUpWith(ratio(share));
    captureIn(DROPPED);
    await flush();
    const { traceId, spanId } = DROPPED;
    expect(spansIn(collector)).toMatchObject([
      { parentSpanId: undefined, links: [{ traceId, spanId }] },
    ]);
    expect(collector.reports[0].traceId).not.toBe(traceId);
  });
});

test.each([
  ['always_off', new AlwaysOffSampler()],
  ['parentbased_always_off', parentBased(new AlwaysOffSampler())],
  ['a ratio of 0', parentBased(ratio(0))],
])('%s is obeyed, in a trace and outside one', async (_, sampler) => {
  const { collector, warnings } = await setUpWith(sampler);
  captureIn(DROPPED);
  capture(new Error('outside'));
  expect(await flush()).toBe(true);
  expect(collector.bodies).toEqual([]);
  expect(warnings).toEqual([expect.stringContaining('keeps no trace')]);
});
