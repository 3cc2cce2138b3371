import fc from 'fast-check';

const KINDS = {
  error: (message) => new Error(message),
  aggregate: (message) => new AggregateError([], message),
  object: (message) => ({ message }),
  bare: () => Object.create(null),
};

const node = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS)),
  message: fc.oneof(fc.string({ unit: 'binary' }), fc.constant('same')),
  field: fc.anything({
    withBigInt: true,
    withMap: true,
    withSet: true,
    withDate: true,
    withTypedArray: true,
    withNullPrototype: true,
  }),
  edges: fc.array(
    fc.tuple(fc.constantFrom('cause', 'cause', 'inner', 'member', 'member', 'data'), fc.nat()),
    { maxLength: 4 },
  ),
  leaf: fc.option(
    fc.oneof(
      fc.string(),
      fc.double(),
      fc.boolean(),
      fc.bigInt(),
      fc.constant(null),
      fc.constant(Symbol('s')),
    ),
    { nil: undefined },
  ),
  isHostile: fc.boolean(),
});

/** Descriptions of graphs of errors and other values, with shared parts and cycles. */
export const graphs = fc.array(node, { minLength: 1, maxLength: 40, size: 'max' });

/** Builds a graph. `wrap` may put each object behind a Proxy. */
export function buildGraph(nodes, wrap = (value) => value) {
  const targets = nodes.map(({ kind, message }) => KINDS[kind](message));
  const values = targets.map(wrap);
  nodes.forEach(({ field, edges, leaf, isHostile }, index) => {
    const target = targets[index];
    target.field = field;
    if (leaf !== undefined) target.cause = leaf;
    for (const [key, to] of edges) {
      if (key === 'member') target.errors?.push(values[to % values.length]);
      else target[key] = values[to % values.length];
    }
    if (isHostile)
      Object.defineProperty(target, 'hostile', {
        enumerable: true,
        get: () => {
          throw target;
        },
      });
  });
  return values[0];
}
