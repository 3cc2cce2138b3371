import { Issuer } from 'openid-client';
import { botToken } from '../../planted.js';
import { api } from '../ports.js';

const { Client } = new Issuer({ issuer: api, token_endpoint: `${api}/token` });

export default {
  async 'openid-client'(other, id) {
    const checks = { state: `s${id}`, code_verifier: botToken };
    await new Client({ client_id: 'shop' }).callback(api, other ? {} : { state: 'x' }, checks);
  },
};
