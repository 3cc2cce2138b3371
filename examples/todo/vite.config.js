import { json } from 'node:stream/consumers';

/** The example's whole back end: one list, in the memory of Vite's own server. */
function serveTodos({ middlewares }) {
  let todos = [{ title: 'Try Causeline', done: false }];
  middlewares.use('/api/todos', async (request, response, next) => {
    try {
      if (request.method === 'PUT') todos = await json(request);
      response.setHeader('content-type', 'application/json').end(JSON.stringify(todos));
    } catch (error) {
      next(error);
    }
  });
}

export default {
  plugins: [{ name: 'todos', configureServer: serveTodos, configurePreviewServer: serveTodos }],
  // A command's report names its caller, which is of use only if a build keeps the names or maps them.
  build: { sourcemap: true, rolldownOptions: { output: { keepNames: true } } },
};
