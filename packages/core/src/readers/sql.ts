// pg, postgres, mysql2, SQLite's and SQL Server's drivers, and the query builders and ORMs over them.

import { get, getText } from '../base/inspect.js';
import { MASK, OMITTED } from '../model/mask.js';
import { type Reader, facts, pick, textAt } from './reader.js';
import { readStatement } from './statement.js';
import { wordingOf } from './wording.js';

const VERB =
  /^[\s(]*(?:select|insert|update|delete|with|create|alter|drop|merge|replace|call|truncate|copy|begin|commit|explain)\b/i;
const TABLE = /\b(?:into|from|update|table) ([\w.$"`]+)/i;
// MySQL names it only in its message.
const CONSTRAINT = /(?:' for key|^Check constraint|, CONSTRAINT) ['`]([\w.$]+)['`]/;
const NAMES =
  'constraint constraint_name table table_name column column_name schema schema_name dataType';
const BOUND = ['params', 'parameters', 'bindings', 'bind', 'values', 'replacements'];

// Where a server quotes a value in its message:
//   invalid input syntax for type integer: "…"      value "…" is out of range
//   Duplicate entry '…' for key                     Incorrect date value: '…' for column
//   near '…' at line 1                              The duplicate key value is (…)
const QUOTED_VALUE =
  /((?:for (?:type|enum) [\w ."]{1,80}|literal|out of range): "|\bvalue "|(?:entry|value:?|near) '|key value is \()([^]{1,1024}?)(?="$|" is out of|' (?:for (?:key|column)|at line|to data type)|'$|\)\.?$)/;

export const sql: Reader = {
  matches: (error) =>
    statementIn(error) !== undefined ||
    isFromPostgres(error) ||
    isFromMysql(error) ||
    /^(?:SQLITE_|ORA-|EREQUEST)/.test(getText(error, 'code') ?? ''),

  facts(error) {
    const statement = statementOf(error)?.masked;
    // The app's own `raise` may put any part of a row in its detail and its hint.
    const isRaised = /^(?:exec_stmt_raise|P0)/.test(
      textAt(error, 'routine originalCode code') ?? '',
    );
    const bound = BOUND.find((key) => get(error, key) !== undefined);
    return facts(
      pick(error, `code originalCode ${NAMES}`),
      {
        table:
          textAt(error, 'table_name') ?? TABLE.exec(statement ?? '')?.[1]?.replace(/["`]/g, ''),
        constraint:
          textAt(error, 'constraint.index constraint_name') ??
          CONSTRAINT.exec(getText(error, 'sqlMessage') ?? '')?.[1],
        [getText(error, 'query') ? 'query' : 'sql']: statement,
        detail: isRaised ? get(error, 'detail') && OMITTED : detailOf(error),
        hint: isRaised ? get(error, 'hint') && OMITTED : undefined,
      },
      bound ? { [bound]: MASK } : {},
      pick(error, 'hint severity errno sqlState position routine'),
    );
  },

  identity: (error) => [
    pick(error, NAMES),
    // A list of values may be of any length.
    wordingOf(statementOf(error)?.masked.replace(/\b(?:values|in) ?\([^]*/i, '') ?? ''),
    withoutValue(getText(error, 'message') ?? '').match(
      /\b(?:relation|column|table|key) (["']).{1,80}?\1/g,
    ),
  ],
  secrets: (error) => BOUND.map((key) => get(error, key)),
  inputs: (error) => [
    statementOf(error)?.literals,
    QUOTED_VALUE.exec(getText(error, 'message') ?? '')?.[2],
    /(?:contains |=)\(([^]*)\)/
      .exec(getText(error, 'detail')?.slice(0, 4096) ?? '')?.[1]
      ?.split(', '),
  ],
  names: (error) => [statementOf(error)?.masked, ...Object.values(pick(error, NAMES))],

  message(error, own) {
    const statement = statementIn(error);
    const masked = statementOf(error)?.masked;
    return withoutValue(statement && masked ? own.split(statement).join(masked) : own);
  },

  // pg names its errors after the protocol's message, and a minifier takes the name of their class.
  type: (error) => (get(error, 'name') === 'error' ? 'DatabaseError' : undefined),
};

function isFromPostgres(error: object): boolean {
  const code = textAt(error, 'originalCode code') ?? '';
  return /^[\dA-Z]{5}$/.test(code) && !!textAt(error, 'severity originalMessage');
}

function isFromMysql(error: object): boolean {
  return textAt(error, 'sqlMessage sqlState') !== undefined;
}

function statementIn(error: object): string | undefined {
  const given = textAt(error, 'sql query');
  if (given) return VERB.test(given) ? given : undefined;
  // knex writes the statement in front of the driver's message.
  const message = get(error, 'code') ? (getText(error, 'message') ?? '') : '';
  const end = VERB.test(message) ? message.lastIndexOf(' - ') : -1;
  return end > 0 ? message.slice(0, end) : undefined;
}

function statementOf(error: object): ReturnType<typeof readStatement> | undefined {
  const statement = statementIn(error);
  return statement ? readStatement(statement, isFromMysql(error)) : undefined;
}

function withoutValue(message: string): string {
  return message.replace(QUOTED_VALUE, `$1${MASK}`);
}

/** `Key (email)=(…) already exists`, `Failing row contains (…)` or `Token "…" is invalid`, in any language. */
function detailOf(error: object): string | undefined {
  const detail = getText(error, 'detail')?.slice(0, 4096);
  if (!detail) return undefined;
  const key = detail.indexOf(')=(');
  const open = key === -1 ? detail.search(/[("«»]/) : key + 2;
  if (open === -1) return detail;
  const close = detail.lastIndexOf(detail[open] === '(' ? ')' : detail.charAt(open));
  return detail.slice(0, open + 1) + MASK + (close > open ? detail.slice(close) : '');
}
