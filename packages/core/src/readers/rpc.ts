// gRPC, Connect and tRPC. Of a call's metadata, only the request id is sent.

import { get, isObject, safely } from '../base/inspect.js';
import { exchangeOf } from './http.js';
import { type Reader, at, facts, pick, scalar, textAt } from './reader.js';

export const rpc: Reader = {
  matches: (error) =>
    isObject(at(error, 'shape.data')) ||
    (typeof get(error, 'code') === 'number' &&
      isObject(get(error, 'metadata')) &&
      typeof (get(error, 'rawMessage') ?? get(error, 'details')) === 'string'),

  facts: (error) =>
    facts(
      pick(error, 'code details rawMessage'),
      { data: pick(get(error, 'data'), 'code httpStatus path'), requestId: requestIdOf(error) },
      exchangeOf({ response: at(error, 'meta.response') }),
    ),

  identity: (error) => [textAt(error, 'data.code'), textAt(error, 'data.path')],
};

function requestIdOf(error: object): unknown {
  // grpc-js gives a list, and Connect a text.
  const metadata = get(error, 'metadata') as Map<string, unknown> | undefined;
  const found = safely(() => metadata?.get('x-request-id'));
  return scalar([found].flat()[0]);
}
