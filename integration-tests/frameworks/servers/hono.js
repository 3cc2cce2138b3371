import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { serve } from '@hono/node-server';
import { honoErrors } from 'causeline/frameworks';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { failure, hookOptions, play } from './scenario.js';

const app = new Hono();

const throwing = (make) => (context) => {
  throw make(context.req);
};

if (hookOptions) app.use(honoErrors(hookOptions));

app.get('/ok', (context) => context.text('fine'));
app.post('/orders/:id', throwing(failure));
app.get('/later', () => setTimeout(1).then(() => Promise.reject(failure())));
app.get('/text', () => Promise.reject('only text'));
app.get(
  '/status/:code',
  throwing((request) => {
    const code = request.param('code');
    return new HTTPException(Number(code), { message: `Status ${code}` });
  }),
);
app.get(
  '/message/:text',
  throwing((request) => new Error(request.param('text'))),
);
app.use('/guarded/*', (_context, _next) => Promise.reject(failure()));
app.get('/guarded', (context) => context.text('never'));
app.route('/shop', new Hono().get('/items/:sku', throwing(failure)));

const own = new Hono().get('/', throwing(failure)).onError((error, context) => {
  console.log(`The app saw: ${error.message}`);
  return context.text('Sorry', 502);
});
app.route('/own', own);

const server = serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' });
await once(server, 'listening');
await play(server);
