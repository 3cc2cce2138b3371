import * as Effect3 from 'effect';
import * as Effect4 from 'effect-4';
import * as E from 'fp-ts/lib/Either.js';
import { err } from 'neverthrow';
import * as Myth from 'true-myth/result';
import { user } from '../planted.js';

function parse(other) {
  try {
    return other ? BigInt(0.5) : decodeURIComponent('%');
  } catch (error) {
    return error;
  }
}

function tagged({ Data, Effect }, other, id) {
  class NotSaved extends Data.TaggedError('NotSaved') {}
  return Effect.fail(new NotSaved({ orderId: id, input: user, cause: parse(other) }));
}

const record = (other, id) => ({ type: 'NotSaved', orderId: id, input: user, cause: parse(other) });

// A result that is returned is given to `capture` as it is.
export default {
  'effect 3, runPromise': async (...which) =>
    await Effect3.Effect.runPromise(tagged(Effect3, ...which)),
  'effect 3, an Exit': (...which) => Effect3.Effect.runSyncExit(tagged(Effect3, ...which)),
  'effect 4, runPromise': async (...which) =>
    await Effect4.Effect.runPromise(tagged(Effect4, ...which)),
  'effect 4, an Exit': (...which) => Effect4.Effect.runSyncExit(tagged(Effect4, ...which)),
  'neverthrow, _unsafeUnwrap': (other) =>
    err(
      Object.assign(new Error('Not saved', { cause: parse(other) }), { input: user }),
    )._unsafeUnwrap(),
  'neverthrow, _unsafeUnwrap of a record': (other) =>
    err({ type: other ? 'NotFound' : 'NotSaved', input: user })._unsafeUnwrap(),
  neverthrow: (...which) => err(record(...which)),
  'fp-ts': (...which) => E.left(record(...which)),
  'true-myth': (...which) => Myth.err(record(...which)),
};
