// jose and jsonwebtoken. Of a token's claims, only those that say where and when it is valid are sent.

import { get, getText } from '../base/inspect.js';
import { type Reader, facts, pick } from './reader.js';

export const token: Reader = {
  matches: (error) =>
    /^ERR_(?:JW|JOSE)/.test(getText(error, 'code') ?? '') ||
    /^(?:JsonWebToken|TokenExpired|NotBefore)Error$/.test(getText(error, 'name') ?? ''),

  facts: (error) =>
    facts(pick(error, 'code claim reason'), {
      expiredAt: get(error, 'expiredAt'),
      date: get(error, 'date'),
      payload: pick(get(error, 'payload'), 'iss aud exp nbf iat'),
    }),

  identity: (error) => [pick(error, 'claim reason')],
};
