import {
  createDefaultHttpClient,
  createPipelineRequest,
  RestError,
} from '@azure/core-rest-pipeline';
import Boom from '@hapi/boom';
import { request as octokit } from '@octokit/request';
import axios from 'axios';
import { request as gaxios } from 'gaxios';
import got from 'got';
import createError from 'http-errors';
import ky from 'ky';
import nodeFetch from 'node-fetch';
import { ofetch } from 'ofetch';
import superagent from 'superagent';
import { Agent, interceptors, request as undici } from 'undici';
import wretch from 'wretch';
import { email, password, user } from '../planted.js';
import { api } from './ports.js';

const headers = { authorization: `Bearer ${password}`, 'x-customer': email };
const url = (other, id) => `${api}/${other ? 'carts' : 'orders'}/${id}`;
const body = JSON.stringify(user);
const throwing = new Agent().compose(interceptors.responseError());

export default {
  axios: async (...which) =>
    await axios.post(url(...which), user, { headers, params: { by: email } }),
  'axios, for a file': async (...which) =>
    await axios.post(url(...which), user, { headers, responseType: 'arraybuffer' }),
  'axios, an answer as the cause': async (...which) => {
    const cause = await axios.post(url(...which), user, { headers, validateStatus: null });
    throw new Error('Not saved', { cause });
  },
  'axios, refused': async (other, id) =>
    await axios.post(`http://127.0.0.1:4/${other ? 'carts' : 'orders'}/${id}`, user, { headers }),
  got: async (...which) => await got.post(url(...which), { json: user, headers }),
  ky: async (...which) => await ky.post(url(...which), { json: user, headers }),
  superagent: async (...which) =>
    await superagent
      .post(url(...which))
      .set(headers)
      .send(user),
  ofetch: async (...which) => await ofetch(url(...which), { method: 'POST', body: user, headers }),
  wretch: async (...which) =>
    await wretch(url(...which))
      .headers(headers)
      .post(user)
      .json(),
  undici: async (...which) =>
    await undici(url(...which), { method: 'POST', body, headers, dispatcher: throwing }),
  gaxios: async (...which) =>
    await gaxios({ url: url(...which), method: 'POST', data: user, headers }),
  '@octokit/request': async (...which) =>
    await octokit(`POST ${url(...which)}`, { ...user, headers }),
  'node-fetch': async (other, id) =>
    await nodeFetch(`http://127.0.0.1:4/${other ? 'carts' : 'orders'}/${id}?password=${password}`, {
      method: 'POST',
      body,
    }),
  async fetch(...which) {
    throw await fetch(url(...which), { method: 'POST', body, headers });
  },
  async '@azure/core-rest-pipeline'(...which) {
    const request = createPipelineRequest({
      url: url(...which),
      method: 'POST',
      body,
      allowInsecureConnection: true,
    });
    const response = await createDefaultHttpClient().sendRequest(request);
    // As each of Azure's clients does with an unexpected status.
    throw new RestError('The request failed', { request, response, statusCode: response.status });
  },
  'http-errors'(other) {
    throw createError(other ? 409 : 404, 'No such order', { body: user });
  },
  '@hapi/boom'(other) {
    throw (other ? Boom.conflict : Boom.notFound)('No such order', { input: user });
  },
};
