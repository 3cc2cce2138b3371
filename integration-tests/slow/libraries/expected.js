// What each report must say. `title` is looked for in the first line of the thrown error's title, and
// `root` in the root cause's title, if that is another link. `facts` must all be in one link's data.

const requestId = 'req_7f3a';
const url = /\/orders\/1041$/;
const reason = 'No account for [redacted]';
const answered = { status: 404, method: 'POST', url, requestId, reason };

const CHECK = /violates check constraint "users_age_check"/;
const broken = { code: '23514', constraint: 'users_age_check', table: 'users' };
const check = { title: CHECK, facts: broken };
const mysqlCheck = {
  title: /Check constraint 'users_chk_1' is violated/,
  facts: {
    code: 'ER_CHECK_CONSTRAINT_VIOLATED',
    constraint: 'users_chk_1',
    table: 'users',
    sql: /^insert into .*values \(.*'\[redacted\]'/,
  },
};

const duplicateKey = {
  title: /E11000 duplicate key error/,
  facts: { code: 11000, collection: 'shop.users', constraint: 'email_1' },
};
const forbidden = {
  title: /Not allowed$/,
  facts: { 'extensions.code': 'FORBIDDEN', 'path.0': 'signUp' },
};
const union = {
  title: /at "buyer.iban"/,
  facts: {
    invalid: 'buyer (invalid_union), buyer.iban (invalid_type), buyer.password (invalid_type)',
  },
};
const ls = { title: /Command failed.*ls \[redacted\]/, facts: { program: 'ls' } };
const result = { title: /NotSaved/, root: /^URIError: URI malformed/, facts: { orderId: 1041 } };

export const EXPECTED = {
  axios: {
    title: /status code 404/,
    facts: { ...answered, 'config.method': 'post', 'response.data.error.code': 'REFUSED' },
  },
  'axios, for a file': { title: /status code 404/, facts: answered },
  'axios, an answer as the cause': {
    title: /Not saved/,
    facts: { 'cause.status': 404, 'cause.url': url, 'cause.reason': reason },
  },
  'axios, refused': {
    title: /ECONNREFUSED/,
    root: /connect ECONNREFUSED/,
    facts: { code: 'ECONNREFUSED', method: 'POST', url },
  },
  got: { title: /status code 404/, facts: { ...answered, 'response.body.error.code': 'REFUSED' } },
  // The answer is a stream that nobody has read.
  ky: { title: /status code 404/, facts: { status: 404, method: 'POST', url, requestId } },
  superagent: { title: /Not Found/, facts: answered },
  ofetch: { title: /\[POST\] .*404 Not Found/, facts: answered },
  // Its cause has no message, and is there for the caller's frames.
  wretch: { title: /HTTP 404 No account/, root: /^Error/, facts: { status: 404, url, reason } },
  undici: { title: /Response Error/, facts: { status: 404, requestId, reason } },
  gaxios: { title: /No account for/, facts: answered },
  '@octokit/request': { title: /HTTP 404 No account/, facts: answered },
  'node-fetch': { title: /\?password=\[redacted\] failed/, facts: { code: 'ECONNREFUSED' } },
  fetch: { title: /HTTP 404 Not Found/, facts: { status: 404, url, requestId } },
  '@azure/core-rest-pipeline': { title: /^RestError: The request failed/, facts: answered },
  'http-errors': {
    title: /No such order/,
    facts: { status: 404, body: '[keys: email, password, payment]' },
  },
  '@hapi/boom': { title: /No such order/, facts: { 'output.statusCode': 404 } },

  pg: { ...check, title: /^DatabaseError: new row .* violates check constraint/ },
  'pg, a value of the wrong type': { title: /for type integer/, facts: { code: '22P02' } },
  'pg, a function that raises': {
    title: /Too weak/,
    facts: { code: 'P0001', detail: '[omitted]' },
  },
  postgres: { ...check, facts: { ...broken, query: /^insert into users/ } },
  knex: { ...check, facts: { ...broken, sql: /^insert into "users"/ } },
  'knex, a missing table': {
    title: /relation "orders" does not exist/,
    facts: { code: '42P01', table: 'orders' },
  },
  kysely: check,
  'drizzle-orm': { title: /Failed query: insert into "users"/, root: CHECK, facts: broken },
  'sequelize, create': {
    title: /^SequelizeUniqueConstraintError/,
    root: /violates unique constraint "users_email_key"/,
    facts: { code: '23505', constraint: 'users_email_key', sql: /^INSERT INTO "users"/ },
  },
  'sequelize, bulkCreate': { ...check, root: CHECK },
  'sequelize, where': {
    title: /column user.tier does not exist/,
    root: /column user.tier does not exist/,
    facts: { code: '42703', sql: /"user"."email" = '\[redacted\]'/ },
  },
  typeorm: { ...check, root: CHECK },
  prisma: { title: CHECK, root: CHECK, facts: { code: /^P\d{4}$/, 'meta.modelName': 'users' } },
  'prisma, a wrong argument': { title: /Unknown argument `tier`/, facts: { clientVersion: /^7/ } },
  mysql2: mysqlCheck,
  'mysql2, a duplicate': {
    title: /Duplicate entry '\[redacted\]' for key 'users.email'/,
    facts: { code: 'ER_DUP_ENTRY', constraint: 'users.email', table: 'users' },
  },
  'mysql2, a syntax error': { title: /error in your SQL syntax/, facts: { errno: 1064 } },
  'knex on MySQL': mysqlCheck,

  ioredis: { title: /WRONGTYPE/, facts: { 'command.name': 'hset' } },
  'ioredis, a wrong password': { title: /WRONGPASS/, facts: { 'command.name': 'auth' } },
  'ioredis, an unknown command': {
    title: /unknown command 'JSON.PUT'/,
    facts: { 'command.name': 'JSON.PUT' },
  },
  'ioredis, a transaction': {
    title: /EXECABORT/,
    root: /wrong number of arguments for 'set'/,
    facts: { 'command.name': 'set' },
  },
  // Its errors have no fields.
  redis: { title: /WRONGTYPE/, facts: {} },
  mongodb: duplicateKey,
  'mongodb, insertMany': duplicateKey,
  'mongodb, a schema': {
    title: /Document failed validation/,
    facts: { code: 121, invalid: 'password (maxLength)' },
  },

  zod: { title: /Too small.* at "password"/, facts: { invalid: 'password (too_small)' } },
  'zod 3': { title: /Invalid enum value/, facts: { invalid: 'password (invalid_enum_value)' } },
  'zod, a union': union,
  'zod 3, a union': union,
  joi: {
    title: /"password" with value "\[redacted\]" fails to match the required pattern/,
    facts: { invalid: 'password (string.pattern.base)' },
  },
  yup: {
    title: /password must be at least 30 characters; email must be a `number` type/,
    facts: { invalid: 'password (min), email (typeError)' },
  },
  ajv: { title: /fewer than 30 characters/, facts: { invalid: 'password (minLength)' } },
  valibot: { title: /Invalid format/, facts: { invalid: 'password (regex)' } },
  // No reader knows it, and its first line is the schema.
  'effect, Schema': { title: /password: number/, facts: { 'issue.issues.path': 'password' } },
  superstruct: { title: /Expected a number/, facts: { invalid: 'password (number)' } },
  'class-validator': {
    title: /^ValidationError: password must be longer/,
    facts: { invalid: 'password (minLength)' },
  },
  mongoose: {
    title: /password: Path `password` \(`\[redacted\]`.*\) is shorter than the minimum/,
    facts: { invalid: 'email (Number), name (required), password (minlength)' },
  },

  graphql: { ...forbidden, root: /Not allowed/ },
  'graphql-request': forbidden,
  '@apollo/client': forbidden,
  '@urql/core': forbidden,
  '@trpc/client': {
    title: /Not allowed/,
    facts: { 'data.code': 'FORBIDDEN', 'data.path': 'signUp', status: 403, requestId },
  },
  '@grpc/grpc-js': { title: /ALREADY_EXISTS: Refused/, facts: { code: 6, requestId } },

  '@aws-sdk/client-s3': { title: /^NoSuchBucket/, facts: { status: 404, requestId } },
  stripe: {
    title: /Your card was declined/,
    facts: { status: 402, requestId, code: 'card_declined', decline_code: 'insufficient_funds' },
  },
  openai: { title: /400 Too long/, facts: { requestId, code: 'context_length_exceeded' } },
  '@sendgrid/mail': {
    title: /Forbidden/,
    facts: { status: 403, reason: '[redacted] is not verified' },
  },
  nodemailer: {
    title: /all recipients were rejected/,
    facts: { code: 'EENVELOPE', responseCode: 550, command: 'RCPT TO', rejected: 1 },
  },
  jsonwebtoken: { title: /jwt expired/, facts: { expiredAt: /^20\d\d-/ } },
  jose: { title: /"exp" claim/, facts: { code: 'ERR_JWT_EXPIRED', claim: 'exp' } },

  'child_process, execFile': ls,
  'child_process, exec': ls,
  'child_process, execFileSync': ls,
  'child_process, a missing program': { title: /spawn no-export/, facts: { code: 'ENOENT' } },
  'nano-spawn': ls,
  execa: ls,

  'effect 3, runPromise': result,
  'effect 3, an Exit': result,
  'effect 4, runPromise': result,
  'effect 4, an Exit': result,
  'neverthrow, _unsafeUnwrap': {
    ...result,
    title: /_unsafeUnwrap/,
    facts: { input: '[keys: email, password, payment]' },
  },
  'neverthrow, _unsafeUnwrap of a record': {
    title: /_unsafeUnwrap/,
    facts: { 'data.value.type': 'NotSaved' },
  },
  neverthrow: result,
  'fp-ts': result,
  'true-myth': result,
};

const omitted = /^\[omitted: \d+ characters\]$/;
const customerKeys = '[keys: email, password, payment, street]';

export const EXPECTED_OF_UNKNOWN = {
  'js-yaml': {
    title: /bad indentation/,
    facts: {
      reason: /^bad indentation/,
      'mark.line': 11,
      'mark.column': 6,
      'mark.buffer': omitted,
    },
  },
  yaml: { title: /Nested mappings/, facts: { code: 'BLOCK_AS_IMPLICIT_KEY', 'pos.0': 194 } },
  'smol-toml': { title: /invalid value/, facts: { line: 11, codeblock: omitted } },
  '@xmldom/xmldom': { title: /tag mismatch/, facts: { 'locator.lineNumber': 10 } },
  liquidjs: { title: /line:11/, root: /undefined variable/, facts: { variableName: 'total' } },
  'csv-parse': {
    title: /Invalid Record Length/,
    facts: { code: 'CSV_RECORD_INCONSISTENT_COLUMNS', lines: 2, records: 0, record: '[omitted]' },
  },

  grammy: { title: /sendMessage/, facts: { description: /chat not found/, error_code: 400 } },
  telegraf: {
    title: /chat not found/,
    facts: { 'response.description': /chat not found/, 'on.method': 'sendMessage' },
  },
  '@slack/web-api': { title: /missing_scope/, facts: { 'data.error': 'missing_scope' } },
  '@discordjs/rest': {
    title: /Unknown Webhook/,
    facts: { code: 10015, status: 404, url: /\/webhooks\/1319654380417201041\/\[redacted\]$/ },
  },
  'socket.io-client': { title: /websocket error/, root: /server response: 404/, facts: {} },

  '@elastic/elasticsearch': {
    title: /strict_dynamic_mapping_exception/,
    facts: { status: 400, requestId, 'body.error.reason': /is not allowed/ },
  },
  meilisearch: { title: /not found/, facts: { status: 404, 'cause.code': 'index_not_found' } },
  typesense: { title: /Field `tier`/, facts: { httpStatus: 400, httpBody: /^\[keys: id, email/ } },
  algoliasearch: { title: /too big/, facts: { status: 400 } },

  bullmq: { title: /job-1041 is not in the failed state/, facts: { code: -3 } },
  kafkajs: { title: /Closed connection/, root: /Closed/, facts: { broker: /^127\.0\.0\.1:/ } },
  '@upstash/qstash': { title: /topic mail not found/, facts: { status: 404 } },
  '@temporalio/client': { title: /Failed to start/, root: /PERMISSION_DENIED/, facts: { code: 7 } },

  ai: {
    title: /Too many tokens: 131072 > 128000/,
    facts: { status: 400, requestId, 'data.error.code': 'context_length_exceeded' },
  },
  'ai, an answer of the wrong shape': {
    title: /did not match schema/,
    root: /expected number, received string at "street"/,
    facts: { text: customerKeys, finishReason: 'stop', 'response.modelId': 'echo' },
  },
  ollama: { title: /not found/, facts: { status_code: 404, error: "model 'small' not found" } },
  '@langchain/core': { title: /did not match expected schema/, facts: { output: customerKeys } },

  'openid-client': { title: /state mismatch/, facts: { 'checks.code_verifier': omitted } },
};
