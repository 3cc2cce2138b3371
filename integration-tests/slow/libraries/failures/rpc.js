import { ApolloClient, HttpLink, InMemoryCache, gql } from '@apollo/client';
import grpc from '@grpc/grpc-js';
import { createTRPCClient, httpLink } from '@trpc/client';
import { Client, fetchExchange } from '@urql/core';
import { graphql } from 'graphql';
import { request } from 'graphql-request';
import { email, password, user } from '../planted.js';
import { rootValue, schema } from '../schema.js';
import { api, host, ports } from './ports.js';

const url = `${api}/graphql`;
const operation = (other) => (other ? 'charge' : 'signUp');
const mutation = (other) => `mutation Run($user: User) { ${operation(other)}(user: $user) }`;
const apollo = new ApolloClient({
  link: new HttpLink({ uri: url }),
  cache: new InMemoryCache(),
  devtools: { enabled: false },
});
const urql = new Client({ url, exchanges: [fetchExchange] });
const trpc = createTRPCClient({ links: [httpLink({ url: `${api}/trpc` })] });
const shop = new grpc.Client(`${host}:${ports.grpc}`, grpc.credentials.createInsecure(), {
  'grpc.enable_http_proxy': 0,
});

export default {
  async graphql(other) {
    const source = `mutation { ${operation(other)}(user: { email: "${email}", password: "${password}" }) }`;
    throw (await graphql({ schema, rootValue, source })).errors[0];
  },
  'graphql-request': async (other) => await request(url, mutation(other), { user }),
  '@apollo/client': async (other) =>
    await apollo.mutate({ mutation: gql(mutation(other)), variables: { user } }),
  async '@urql/core'(other) {
    throw (await urql.mutation(mutation(other), { user })).error;
  },
  '@trpc/client': async (other) => await trpc[operation(other)].mutate(user),
  async '@grpc/grpc-js'(other) {
    const metadata = grpc.Metadata.fromHttp2Headers({
      authorization: password,
      'x-customer': email,
      'x-request-id': 'req_7f3a',
    });
    await new Promise((_, reject) =>
      shop.makeUnaryRequest(
        `/Shop/${other ? 'Charge' : 'SignUp'}`,
        Buffer.from,
        String,
        JSON.stringify(user),
        metadata,
        reject,
      ),
    );
  },
};
