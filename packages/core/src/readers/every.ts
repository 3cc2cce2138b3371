import { childProcess } from './child-process.js';
import { cloud } from './cloud.js';
import { graphql } from './graphql.js';
import { http } from './http.js';
import { useReaders } from './index.js';
import { keyValue } from './key-value.js';
import { mail } from './mail.js';
import { mongo } from './mongo.js';
import { prisma } from './prisma.js';
import { rpc } from './rpc.js';
import { sql } from './sql.js';
import { token } from './token.js';
import { unsafeUnwrap } from './unsafe-unwrap.js';
import { validation } from './validation.js';

/**
 * Adds the readers that a page does without. A host calls this as it loads, since the chain
 * functions read errors before any `init`.
 */
export function useEveryReader(): void {
  useReaders([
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
    unsafeUnwrap,
  ]);
}
