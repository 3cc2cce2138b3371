import { readChain } from '@causeline/core';
import { applyAggregateErrorsToEvent, createStackParser, exceptionFromError } from '@sentry/core';
import { nodeStackLineParser } from '@sentry/core/server';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeChain } from '../src/event/merge.js';

const parser = createStackParser(nodeStackLineParser());

let made = 0;
const { error: errors } = fc.letrec((tie) => ({
  cause: fc.oneof(
    { maxDepth: 7 },
    fc.constantFrom(undefined, 'text', { code: 1 }),
    tie('error'),
    tie('error'),
  ),
  error: fc
    .tuple(tie('cause'), fc.option(fc.array(tie('cause'), { maxLength: 2 }), { freq: 2 }))
    .map(([cause, members]) =>
      members
        ? new AggregateError(members, `${++made}`, { cause })
        : new Error(`${++made}`, { cause }),
    ),
}));

/** The exceptions that the SDK alone makes of an error. */
function exceptionsOf(error) {
  const event = { exception: { values: [exceptionFromError(parser, error)] } };
  applyAggregateErrorsToEvent(exceptionFromError, parser, 'cause', 5, event, {
    originalException: error,
  });
  return event.exception.values;
}

test("a merged chain is one tree, with every link and each of the SDK's exceptions once", () => {
  const check = (error, maxLinks) => {
    const [found, chain] = [exceptionsOf(error), readChain(error, { maxLinks })];
    const merged = mergeChain(structuredClone(found), chain, parser).reverse();

    expect(merged.map(({ mechanism }) => mechanism.exception_id)).toEqual([...merged.keys()]);
    for (const [id, { mechanism }] of merged.entries())
      expect(id === 0 ? mechanism.parent_id === undefined : mechanism.parent_id in merged).toBe(
        true,
      );
    expect(merged.slice(0, chain.length).map(({ value }) => value)).toEqual(
      chain.map(({ message }) => message),
    );
    for (const { value, stacktrace } of found)
      expect(merged.filter((one) => one.value === value).map((one) => one.stacktrace)).toEqual([
        stacktrace,
      ]);
  };
  fc.assert(fc.property(errors, fc.constantFrom(3, 50), check));
});
