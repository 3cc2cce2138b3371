import { Client as Elasticsearch } from '@elastic/elasticsearch';
import { algoliasearch } from 'algoliasearch';
import { Meilisearch } from 'meilisearch';
import Typesense from 'typesense';
import { customer, password } from '../../planted.js';
import { api, host, ports } from '../ports.js';

const indexFor = (other) => (other ? 'locked' : 'customers');

const elastic = new Elasticsearch({ node: `${api}/elastic`, auth: { apiKey: password } });
const meili = new Meilisearch({ host: `${api}/meili`, apiKey: password });
const typesense = new Typesense.Client({
  nodes: [{ url: `${api}/typesense` }],
  apiKey: password,
  logLevel: 'silent',
});
const algolia = algoliasearch('shop', password, {
  hosts: [{ url: `${host}:${ports.http}/algolia`, protocol: 'http', accept: 'readWrite' }],
});

export default {
  '@elastic/elasticsearch': async (other, id) =>
    await elastic.index({ index: indexFor(other), id: `${id}`, document: customer }),
  meilisearch: async (other, id) =>
    await meili.index(indexFor(other)).addDocuments([{ id, ...customer }]),
  typesense: async (other, id) =>
    await typesense
      .collections(indexFor(other))
      .documents()
      .create({ id: `${id}`, ...customer }),
  algoliasearch: async (other, id) =>
    await algolia.saveObject({ indexName: indexFor(other), body: { objectID: id, ...customer } }),
};
