import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cut } from '../src/base/text.js';
import { fitData } from '../src/chain/fit-data.js';
import {
  chainCauses,
  deserializeError,
  formatError,
  readChain,
  serializeError,
} from '../src/index.js';
import { isChain } from '../src/model/validate.js';
import { rootLink, total } from './errors.js';
import { buildGraph, graphs } from './graphs.js';

const maxLinks = fc.integer({ min: 2, max: 12 });

test('any graph is read into a well-formed chain of JSON, within its limit', () => {
  fc.assert(
    fc.property(graphs, maxLinks, fc.boolean(), (nodes, maxLinks, redact) => {
      const links = readChain(buildGraph(nodes), { maxLinks, redact });
      expect(isChain(links)).toBe(true);
      expect(links.length).toBeLessThanOrEqual(maxLinks);
      expect(JSON.parse(JSON.stringify(links))).toEqual(links);
    }),
  );
});

test('reading and formatting write to nothing', () => {
  fc.assert(
    fc.property(graphs, (nodes) => {
      const writes = [];
      const traps = [
        'set',
        'defineProperty',
        'deleteProperty',
        'setPrototypeOf',
        'preventExtensions',
      ];
      const handler = Object.fromEntries(traps.map((trap) => [trap, () => writes.push(trap) < 0]));
      const value = buildGraph(nodes, (target) => new Proxy(target, handler));
      for (const read of [readChain, formatError, chainCauses, serializeError])
        read(value, { redact: true });
      expect(writes).toEqual([]);
    }),
  );
});

test('the root cause is kept, under any graph and any limit', () => {
  fc.assert(
    fc.property(graphs, fc.nat(120), maxLinks, (nodes, depth, maxLinks) => {
      let error = new RangeError('the root');
      const clutter = buildGraph(nodes);
      for (let level = 0; level <= depth; level++)
        error = new AggregateError([clutter], 'wrapper', { cause: error });
      expect(rootLink(readChain(error, { maxLinks }))).toMatchObject({
        type: 'RangeError',
        message: 'the root',
      });
    }),
  );
});

test('every link of a tree is either kept or counted', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(), { maxLength: 150, size: 'max' }),
      maxLinks,
      (parents, maxLinks) => {
        const errors = [new AggregateError([], '#0')];
        for (const parent of parents) {
          const error = new AggregateError([], `#${errors.length}`);
          // Half hang on the latest error, which makes long lines as well as wide forks.
          errors.at(parent % 2 ? -1 : parent % errors.length).errors.push(error);
          errors.push(error);
        }
        expect(total(readChain(errors[0], { maxLinks }))).toBe(errors.length);
      },
    ),
  );
});

test('serialization round-trips through JSON', () => {
  fc.assert(
    fc.property(graphs, maxLinks, (nodes, maxLinks) => {
      const sent = serializeError(buildGraph(nodes), { maxLinks });
      expect(serializeError(deserializeError(JSON.stringify(sent)))).toEqual(sent);
    }),
  );
});

test('fitted data is within its budget, and fitting it again changes nothing', () => {
  const texts = fc.string({ unit: 'grapheme', maxLength: 900, size: 'max' });
  const data = fc.dictionary(
    fc.string(),
    fc.oneof(fc.jsonValue(), texts, fc.array(texts, { maxLength: 3 })),
  );
  fc.assert(
    fc.property(data, fc.integer({ min: 128, max: 2048 }), (data, budget) => {
      const fitted = fitData(data, budget);
      expect(Buffer.byteLength(JSON.stringify(fitted))).toBeLessThanOrEqual(budget);
      expect(fitData(fitted, budget)).toBe(fitted);
    }),
  );
});

test('a text that is cut twice still counts all that it lost', () => {
  const limit = fc.integer({ min: 40, max: 500 });
  fc.assert(
    fc.property(fc.integer({ min: 501, max: 20_000 }), limit, limit, (length, first, second) => {
      const text = cut(cut('x'.repeat(length), first), second);
      const [, head, count] = /^(x*)… \[(\d+) more characters\]$/.exec(text);
      expect(head.length + Number(count)).toBe(length);
      expect(text.length).toBeLessThanOrEqual(Math.min(first, second));
    }),
  );
});
