import { Controller, Get, Param, ParseIntPipe, Post } from '@nestjs/common';
import { PinoLogger } from 'nestjs-pino';
import { Payments } from './payments';

@Controller('orders')
export class OrdersController {
  constructor(
    private readonly payments: Payments,
    private readonly logger: PinoLogger,
  ) {}

  /** An error that gets out is reported by `nestErrors`. */
  @Post(':id/payment')
  pay(@Param('id', ParseIntPipe) id: number): Promise<void> {
    return this.payments.charge(id);
  }

  /** An error that is only logged is reported by `pinoErrors`. */
  @Get(':id')
  async show(@Param('id', ParseIntPipe) id: number): Promise<object> {
    const payment = await this.payments.statusOf(id).catch((err: unknown) => {
      this.logger.error({ err, orderId: id }, 'Showing the order without its payment');
      return 'unknown';
    });
    return { id, payment };
  }
}
