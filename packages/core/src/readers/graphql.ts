// graphql-js, graphql-request, Apollo, urql and Octokit. Variables and partial results are never sent.

import { get, getText, isArray, isObject } from '../base/inspect.js';
import { exchangeOf } from './http.js';
import { type Facts, type Reader, at, facts, pick, textAt } from './reader.js';

const MAX_ERRORS = 8;

// A comment, a block string or a string. Each runs to its closing mark or to the end, so a query is read once.
const TOKEN = /#.*|"""([^]*?)(?:"""|$)|"([^"\\\n]*(?:\\.[^"\\\n]*)*)"?/g;

export const graphql: Reader = {
  matches: (error) => listOf(error) !== undefined || isProblem(error),

  facts(error) {
    const [path = '', list = []] = listOf(error) ?? [];
    const [first = error] = list;
    const errors = list
      .slice(0, MAX_ERRORS)
      .map((problem) => facts(pick(problem, 'message type'), placeOf(problem)));
    return facts(
      placeOf(first),
      {
        operation: /^\s*(?:query|mutation|subscription) \w+/.exec(
          textAt(error, 'request.query source.body') ?? '',
        )?.[0],
      },
      exchangeOf(error),
      path === 'response.errors'
        ? { response: facts(pick(get(error, 'response'), 'status'), { errors }) }
        : { [path]: path ? errors : undefined },
    );
  },

  identity(error) {
    const [first = error] = listOf(error)?.[1] ?? [];
    const path = get(first, 'path');
    return [
      at(first, 'extensions.code'),
      isArray(path) && path.filter((step) => typeof step === 'string'),
    ];
  },
  inputs: (error) => [
    at(error, 'request.variables'),
    stringsIn(textAt(error, 'source.body') ?? ''),
  ],

  // graphql-request appends the whole request and response.
  message: (_, own) => own.split(': {"response":')[0],
  coversNested: true,
};

function isProblem(value: unknown): boolean {
  return (
    getText(value, 'message') !== undefined &&
    (isArray(get(value, 'locations')) ||
      (isObject(get(value, 'extensions')) && !isArray(get(value, 'extensions'))))
  );
}

/** The errors of a response, with the path at which the client keeps them. */
function listOf(error: object): [path: string, list: readonly unknown[]] | undefined {
  for (const path of ['graphQLErrors', 'errors', 'response.errors']) {
    const list = at(error, path);
    if (isArray(list) && isProblem(list[0])) return [path, list];
  }
  return undefined;
}

function stringsIn(query: string): string[] {
  return [...query.matchAll(TOKEN)].flatMap(([, block, line]) => block?.trim() || line || []);
}

function placeOf(problem: unknown): Facts {
  const path = get(problem, 'path');
  return facts({
    extensions: pick(get(problem, 'extensions'), 'code classification errorType serviceName'),
    path: isArray(path) ? path : undefined,
  });
}
