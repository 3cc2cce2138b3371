import { GraphQLError, buildSchema } from 'graphql';

export const schema = buildSchema(`
  input User { email: String, password: String, payment: String }
  type Query { health: Int }
  type Mutation { signUp(user: User): Int, charge(user: User): Int }
`);

function refuse() {
  throw new GraphQLError('Not allowed', { extensions: { code: 'FORBIDDEN' } });
}

export const rootValue = { signUp: refuse, charge: refuse };
