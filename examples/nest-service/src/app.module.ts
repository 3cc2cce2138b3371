import { Module } from '@nestjs/common';
import { pinoErrors } from 'causeline/loggers';
import { LoggerModule } from 'nestjs-pino';
import { OrdersController } from './orders.controller';
import { Payments } from './payments';

@Module({
  imports: [LoggerModule.forRoot({ pinoHttp: pinoErrors({ autoLogging: false }) })],
  controllers: [OrdersController],
  providers: [Payments],
})
export class AppModule {}
