// Prisma Client. Its message opens with an empty line, prints the call with its arguments, and ends
// with what is wrong.

import { last } from '../base/lists.js';
import { get, getText, isArray } from '../base/inspect.js';
import { type Facts, type Reader, facts, pick } from './reader.js';

export const prisma: Reader = {
  matches: (error) =>
    getText(error, 'clientVersion') !== undefined && /^Prisma/.test(getText(error, 'name') ?? ''),
  facts: (error) =>
    facts(pick(error, 'code errorCode'), { meta: metaOf(error) }, pick(error, 'clientVersion')),
  identity: (error) => [metaOf(error)],

  message(_, own) {
    const paragraphs = own.trim().split(/\n\s*\n/);
    const call = /^Invalid `.*` invocation/.exec(paragraphs[0] ?? '')?.[0];
    // A printed call has no empty line, and a quoted source file has its line numbers on each.
    const reason = last(paragraphs)?.replace(/^(?:[ →]*\d+ .*\n)+/, '');
    return call && paragraphs.length > 1 ? `${reason}\n${call}` : undefined;
  },
};

function metaOf(error: object): Facts {
  const meta = get(error, 'meta');
  const target = get(meta, 'target');
  return facts(
    pick(meta, 'modelName target constraint field_name table column column_name code cause'),
    {
      target: isArray(target) ? target : undefined,
    },
  );
}
