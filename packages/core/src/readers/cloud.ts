// The SDKs of AWS, Stripe, OpenAI, Anthropic and SendGrid. They name the service's answer in fields
// of their own, beside whole records such as a customer's payment method.

import { get, isArray, isObject } from '../base/inspect.js';
import { exchangeOf, reasonOf } from './http.js';
import { type Reader, at, facts, pick, textAt } from './reader.js';

export const cloud: Reader = {
  matches: (error) =>
    isObject(get(error, '$metadata')) ||
    (isArray(at(error, 'response.body.errors')) && typeof get(error, 'code') === 'number') ||
    (isObject(get(error, 'headers')) && isObject(get(error, 'raw') ?? get(error, 'error'))),

  facts: (error) =>
    facts(
      {
        status: statusOf(error),
        requestId: textAt(error, 'requestId requestID request_id $metadata.requestId'),
        reason: reasonOf(at(error, 'response.body') ?? get(error, 'error')),
      },
      exchangeOf(error),
      pick(error, 'code Code type rawType decline_code param charge doc_url $fault'),
      {
        $metadata: pick(
          get(error, '$metadata'),
          'httpStatusCode requestId extendedRequestId attempts',
        ),
        error: pick(get(error, 'error'), 'type code message param'),
        response: facts({ body: at(error, 'response.body') }),
      },
    ),

  identity: (error) => [statusOf(error), pick(error, 'type decline_code param')],
};

function statusOf(error: object): unknown {
  return ['statusCode', 'status', '$metadata.httpStatusCode', 'code']
    .map((path) => at(error, path))
    .find((status) => typeof status === 'number');
}
