// Plain JavaScript has no decorators, so they are called by hand.

import { Controller, Get, Module, NotFoundException } from '@nestjs/common';
import { APP_FILTER, NestFactory } from '@nestjs/core';
import { SentryGlobalFilter, SentryModule } from '@sentry/nestjs/setup';

const { report, settle, failure, hasAdapter } = globalThis.reporting;

class Orders {
  thrown() {
    throw failure('Controller');
  }
  handled() {
    report(failure('Payment'));
  }
  both() {
    const error = failure('Refund');
    if (hasAdapter) report(error, { handled: false });
    throw error;
  }
  missing() {
    throw new NotFoundException();
  }
  flush() {
    return settle();
  }
}
Controller()(Orders);
for (const name of ['thrown', 'handled', 'both', 'missing', 'flush'])
  Get(name)(Orders.prototype, name, Object.getOwnPropertyDescriptor(Orders.prototype, name));

class Shop {}
Module({
  imports: [SentryModule.forRoot()],
  controllers: [Orders],
  providers: [{ provide: APP_FILTER, useClass: SentryGlobalFilter }],
})(Shop);

const app = await NestFactory.create(Shop, { logger: false });
await app.listen(0, '127.0.0.1');
console.log(`Ready: ${await app.getUrl()}`);
