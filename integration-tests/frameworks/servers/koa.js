import { once } from 'node:events';
import Router from '@koa/router';
import { koaErrors } from 'causeline/frameworks';
import Koa from 'koa';
import { failure, hookOptions, play, withStatus } from './scenario.js';

const app = new Koa();
if (hookOptions) koaErrors(app, hookOptions);
if (process.env.OWN_LISTENER) app.on('error', ({ message }) => console.log(`Heard: ${message}`));

const throwing = (make) => (context) => {
  throw make(context);
};

// The error handler that Koa's guide gives.
app.use(async (context, next) => {
  if (context.path === '/guarded') throw failure();
  if (context.path !== '/own') return next();
  await next().catch((error) => {
    context.status = 502;
    context.app.emit('error', error, context);
  });
});

const shop = new Router().get('/items/:sku', throwing(failure));
const router = new Router()
  .get('/ok', (context) => void (context.body = 'fine'))
  .post('/orders/:id', throwing(failure))
  .get('/own', throwing(failure))
  .get('/text', () => Promise.reject('only text'))
  .get('/record', () => Promise.reject({ message: 'Not sold', status: 404, cause: failure() }))
  .get('/refused', (context) => context.throw(403))
  .get(
    '/status/:code',
    throwing(({ params }) => withStatus(Number(params.code))),
  )
  .get('/unwritable', (context) => void (context.body = { toJSON: throwing(failure) }))
  .use('/shop', shop.routes());
app.use(router.routes());

const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');
await play(server);
