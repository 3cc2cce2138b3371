// How chat, search, queue and model providers refuse a request. Each refuses in two ways.

import { customer } from '../planted.js';

const completion = {
  id: 'chat_1',
  model: 'echo',
  choices: [{ message: { content: JSON.stringify(customer) }, finish_reason: 'stop' }],
};

const telegram = (code, description) => [code, { ok: false, error_code: code, description }];

function elastic(status, type, reason) {
  const error = { root_cause: [{ type, reason }], type, reason };
  return [status, { error, status }, { 'x-elastic-product': 'Elasticsearch' }];
}

/** By the first part of the path: the answer to the first failure, and to the other. */
const ANSWERS = {
  telegram: [
    telegram(400, 'Bad Request: chat not found'),
    telegram(403, 'Forbidden: bot was blocked'),
  ],
  slack: [
    [200, { ok: false, error: 'missing_scope', needed: 'chat:write', provided: 'channels:read' }],
    [200, { ok: false, error: 'message_not_found' }],
  ],
  discord: [
    [404, { message: 'Unknown Webhook', code: 10015 }],
    [401, { message: 'Invalid Webhook Token', code: 50027 }],
  ],
  elastic: [
    elastic(
      400,
      'strict_dynamic_mapping_exception',
      'mapping set to strict, [street] is not allowed',
    ),
    elastic(403, 'cluster_block_exception', 'index [locked] is read-only'),
  ],
  meili: [
    [
      404,
      { message: 'Index `customers` not found.', code: 'index_not_found', type: 'invalid_request' },
    ],
    [403, { message: 'The provided API key is invalid.', code: 'invalid_api_key', type: 'auth' }],
  ],
  typesense: [
    [400, { message: 'Field `tier` is not found in the document.' }],
    [401, { message: 'Forbidden' }],
  ],
  algolia: [
    [400, { message: 'Record is too big', status: 400 }],
    [403, { message: 'Index not allowed with this API key', status: 403 }],
  ],
  qstash: [
    [404, { error: 'topic mail not found' }],
    [401, { error: 'unable to authenticate: invalid token' }],
  ],
  models: [
    [
      400,
      { error: { message: 'Too many tokens: 131072 > 128000', code: 'context_length_exceeded' } },
    ],
    [403, { error: { message: 'No access to this model', code: 'model_not_allowed' } }],
  ],
  ollama: [
    [404, { error: "model 'small' not found" }],
    [500, { error: 'model requires more system memory' }],
  ],
};

/** A provider's status, body and headers, or undefined for any other service. */
export function providerAnswer(service, { method, url }, body) {
  if (body.includes('"model":"echo"')) return [200, completion];
  const isOther = /PATCH|locked|sendPhoto|chat\.update/.test(method + url + body);
  return ANSWERS[service]?.[Number(isOther)];
}
