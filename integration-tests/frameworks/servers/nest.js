// JavaScript has no decorators of Nest's kind, so `decorate` applies them.

import 'reflect-metadata';
import * as nest from '@nestjs/common';
import { APP_FILTER, BaseExceptionFilter, NestFactory } from '@nestjs/core';
import { capture } from 'causeline';
import { nestErrors } from 'causeline/frameworks';
import { failure, hookOptions, play, withStatus } from './scenario.js';

const { PLATFORM, FILTER, LOGGER, FAIL_AT, END } = process.env;
const { Catch, Controller, Get, Injectable, Module, Param, Post, Scope } = nest;

function decorate(type, decorators, methods = {}) {
  for (const [name, ofMethod] of Object.entries(methods)) {
    const descriptor = Object.getOwnPropertyDescriptor(type.prototype, name);
    Reflect.decorate(ofMethod, type.prototype, name, descriptor);
  }
  return Reflect.decorate(decorators, type);
}

function fail() {
  throw failure();
}

class Apology {
  catch(error, host) {
    console.log(`The app saw: ${error.message}`);
    const response = host.switchToHttp().getResponse();
    (response.raw ?? response).writeHead(502).end('Sorry');
  }
}
decorate(Apology, [Catch()]);

class Orders {
  ok() {
    return 'fine';
  }
  create() {
    fail();
  }
  async own() {
    fail();
  }
  guarded() {}
  piped() {}
  intercepted() {}
  parsed() {}
  text() {
    throw 'only text';
  }
  unavailable() {
    throw new nest.ServiceUnavailableException('Closed', { cause: failure() });
  }
  missing() {
    throw new nest.NotFoundException('No such order');
  }
  refused() {
    throw Object.assign(new Error('Not yours'), { status: 403, statusCode: 403, expose: true });
  }
  foreign() {
    throw withStatus(401);
  }
}
Param('id', { transform: fail })(Orders.prototype, 'piped', 0);
Param('id', nest.ParseIntPipe)(Orders.prototype, 'parsed', 0);
decorate(Orders, [Controller()], {
  ok: [Get('ok')],
  create: [Post('orders/:id')],
  own: [Get('own'), nest.UseFilters(new Apology())],
  guarded: [Get('guarded'), nest.UseGuards({ canActivate: fail })],
  piped: [Get('piped/:id')],
  intercepted: [Get('intercepted'), nest.UseInterceptors({ intercept: fail })],
  parsed: [Get('parsed/:id')],
  ...Object.fromEntries(
    ['text', 'unavailable', 'missing', 'refused', 'foreign'].map((name) => [name, [Get(name)]]),
  ),
});

class Scoped {
  constructor() {
    fail();
  }
  read() {}
}
decorate(Scoped, [Controller({ path: 'scoped', scope: Scope.REQUEST })], { read: [Get()] });

class Database {
  constructor() {
    if (FAIL_AT === 'constructor') fail();
  }
  onModuleInit() {
    if (FAIL_AT === 'onModuleInit') fail();
  }
  onApplicationShutdown() {
    if (END) capture(new Error('The pool did not close'));
  }
}
decorate(Database, [Injectable()]);

const FILTERS = {
  own: () => Apology,
  inherited: () => decorate(class extends BaseExceptionFilter {}, [Catch()]),
  sentry: async () => (await import('@sentry/nestjs/setup')).SentryGlobalFilter,
};
const filters = FILTER ? [{ provide: APP_FILTER, useClass: await FILTERS[FILTER]() }] : [];

const pino = LOGGER && (await import('nestjs-pino'));
const { pinoErrors } = await import('causeline/loggers');
const imports = pino
  ? [pino.LoggerModule.forRoot({ pinoHttp: pinoErrors({ level: 'error' }) })]
  : [];

class App {
  configure(consumer) {
    consumer.apply(fail).forRoutes('middleware');
  }
}
decorate(App, [
  Module({ imports, controllers: [Orders, Scoped], providers: [Database, ...filters] }),
]);

// Nest's own logger prints the time and the process's id.
const print = (message) => console.error(message?.message ?? message);
const options = { abortOnError: false, logger: { log() {}, warn() {}, error: print } };
const adapter =
  PLATFORM === 'Fastify' ? [new (await import('@nestjs/platform-fastify')).FastifyAdapter()] : [];

const app = await NestFactory.create(App, ...adapter, options);
if (hookOptions) nestErrors(app, hookOptions);
if (pino) app.useLogger(app.get(pino.Logger));
app.setGlobalPrefix('api').enableShutdownHooks();
await app.listen(0, '127.0.0.1');

if (END === 'SIGTERM') process.kill(process.pid, END);
else if (END === 'close') await app.close().then(() => process.kill(process.pid, 'SIGKILL'));
else await play(app.getHttpServer());
