import { setTimeout } from 'node:timers/promises';
import { fastifyErrors } from 'causeline/frameworks';
import fastify from 'fastify';
import { failure, hookOptions, play, withStatus } from './scenario.js';

const stream = {
  write(line) {
    const { level, msg, err } = JSON.parse(line);
    if (level > 30 || err) console.error(level, msg);
  },
};
const app = fastify({ logger: { stream } });

const throwing = (make) => async (request) => {
  throw make(request);
};

app.register(async (shop) => shop.get('/items/:sku', throwing(failure)), { prefix: '/shop' });

if (hookOptions) app.register(fastifyErrors(hookOptions));

app.get('/ok', () => 'fine');
app.post('/orders/:id', throwing(failure));
app.get('/later', (_, reply) => void setTimeout(1).then(() => reply.send(failure())));
app.get('/text', () => Promise.reject('only text'));
app.get(
  '/status/:code',
  throwing(({ params }) => withStatus(Number(params.code))),
);
app.get(
  '/message/:text',
  throwing(({ params }) => new Error(params.text)),
);
app.get('/refused', (_, reply) => void reply.code(403).send(new Error('Not yours')));
app.get('/guarded', { onRequest: throwing(failure) }, () => 'never');
app.get('/invalid', { schema: { querystring: { type: 'object', required: ['q'] } } }, () => '');
app.register(async (own) => {
  own.setErrorHandler((error, _, reply) => {
    console.log(`The app saw: ${error.message}`);
    reply.code(502).send('Sorry');
  });
  own.get('/own', throwing(failure));
});

await app.listen({ port: 0, host: '127.0.0.1' });
await play(app.server);
