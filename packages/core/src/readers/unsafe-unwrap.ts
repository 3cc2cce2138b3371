// What neverthrow's `_unsafeUnwrap` throws. Its `value` is the failure itself, and no input.

import { get } from '../base/inspect.js';
import { type Reader, at, facts, textAt } from './reader.js';
import { wordingOf } from './wording.js';

export const unsafeUnwrap: Reader = {
  matches: (error) =>
    get(error, 'message') === 'Called `_unsafeUnwrap` on an Err' &&
    at(error, 'data.type') === 'Err',
  facts: (error) => facts({ data: facts({ type: 'Err', value: at(error, 'data.value') }) }),
  identity: (error) => [
    wordingOf(
      textAt(
        get(error, 'data'),
        'value value.type value._tag value.kind value.code value.message',
      ) ?? '',
    ),
  ],
};
