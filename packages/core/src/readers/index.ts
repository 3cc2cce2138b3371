import { isObject, safely } from '../base/inspect.js';
import { childProcess } from './child-process.js';
import { cloud } from './cloud.js';
import { graphql } from './graphql.js';
import { http } from './http.js';
import { keyValue } from './key-value.js';
import { mail } from './mail.js';
import { mongo } from './mongo.js';
import { prisma } from './prisma.js';
import type { Reader } from './reader.js';
import { rpc } from './rpc.js';
import { sql } from './sql.js';
import { token } from './token.js';
import { validation } from './validation.js';

/** The first that matches reads an error, so a protocol comes before the HTTP that carries it. */
const READERS: readonly Reader[] = [
  prisma,
  sql,
  mongo,
  keyValue,
  graphql,
  rpc,
  cloud,
  http,
  validation,
  mail,
  token,
  childProcess,
];

/** Asks the reader of a value's shape. Gives undefined if it has none, or the value will not be read. */
export function ask<T>(
  value: unknown,
  question: (reader: Reader, error: object) => T,
): T | undefined {
  if (!isObject(value)) return undefined;
  return safely(() => {
    const reader = READERS.find((known) => known.matches(value));
    return reader && question(reader, value);
  });
}
