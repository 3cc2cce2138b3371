// npm start, then: curl -X POST http://127.0.0.1:3000/orders/7/payment

// First, so that a crash while the app loads is reported.
import './instrument';

import { NestFactory } from '@nestjs/core';
import { nestErrors } from 'causeline/frameworks';
import { Logger } from 'nestjs-pino';
import { AppModule } from './app.module';

async function bootstrap(): Promise<void> {
  // Otherwise Nest ends the process for a provider that throws, and no handler sees the error.
  const app = await NestFactory.create(AppModule, { abortOnError: false, bufferLogs: true });
  nestErrors(app);
  const logger = app.get(Logger);
  app.useLogger(logger);
  app.enableShutdownHooks();
  await app.listen(process.env.PORT ?? 3000, '127.0.0.1');
  logger.log(`Listening on ${await app.getUrl()}`, 'Bootstrap');
}

void bootstrap();
