// Nodemailer and other SMTP clients. Recipients are counted, and the mail itself is never sent.

import { get, getText, isArray } from '../base/inspect.js';
import { type Reader, facts, pick } from './reader.js';

export const mail: Reader = {
  matches: (error) =>
    typeof get(error, 'responseCode') === 'number' && getText(error, 'command') !== undefined,

  facts(error) {
    const rejected = get(error, 'rejected');
    return facts(pick(error, 'code responseCode command response'), {
      rejected: isArray(rejected) ? rejected.length : undefined,
    });
  },

  identity: (error) => [pick(error, 'responseCode command')],
  coversNested: true,
};
