import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { expressErrors } from 'causeline/frameworks';
import express from 'express';
import { block, failure, hookOptions, play, withStatus } from './scenario.js';

const app = express().set('env', 'production');

const throwing = (make) => (request) => {
  throw make(request);
};

app.get('/ok', (_, response) => response.send('fine'));
app.post('/orders/:id', throwing(failure));
app.get('/later', (_, __, next) => void setTimeout(1).then(() => next(failure())));
app.get('/own', throwing(failure));
app.get('/text', (_, __, next) => next('only text'));
app.get(
  '/status/:code',
  throwing(({ params }) => withStatus(Number(params.code))),
);
app.get(
  '/message/:text',
  throwing(({ params }) => new Error(params.text)),
);
app.get('/refused', (_, response, next) => {
  response.status(403);
  next(new Error('Not yours'));
});
app.use('/guarded', throwing(failure));
app.use('/shop', express.Router().get('/items/:sku', throwing(failure)));

// An error takes a turn of the event loop to leave each router.
const busy = () =>
  express.Router().use((_, __, next) => {
    const work = (turns) => turns > 0 && setImmediate(() => (block(15), work(turns - 1)));
    work(4);
    next();
  });
app.use('/a', busy().use('/b', busy().use('/c', busy().get('/busy', throwing(failure)))));

app.get('/slow', throwing(failure), (error, _, __, next) => {
  void setTimeout(100).then(() => next(error));
});

if (hookOptions) app.use(expressErrors(hookOptions));

app.use((error, request, response, next) => {
  if (request.path !== '/own') return next(error);
  console.log(`The app saw: ${error.message}`);
  response.status(502).send('Sorry');
});

const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');
await play(server);
