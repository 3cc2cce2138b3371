import type { INestApplication } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { type Causeline, init } from 'causeline';
import { nestErrors } from 'causeline/frameworks';
import { type MemoryAdapter, memoryAdapter } from 'causeline/testing';
import { Logger } from 'nestjs-pino';
import { AppModule } from '../src/app.module';

let app: INestApplication;
let causeline: Causeline;
let memory: MemoryAdapter;

beforeAll(async () => {
  app = (
    await Test.createTestingModule({ imports: [AppModule] }).compile()
  ).createNestApplication();
  nestErrors(app);
  app.useLogger(app.get(Logger));
  await app.listen(0, '127.0.0.1');
}, 60_000);
afterAll(() => app.close());

beforeEach(() => {
  memory = memoryAdapter();
  causeline = init({ adapters: [memory], outbox: false });
});
afterEach(() => causeline.close());

async function request(method: string, path: string): Promise<number> {
  const { status } = await fetch((await app.getUrl()) + path, { method });
  await causeline.flush();
  return status;
}

test('a failed payment is one report, with its cause and without the key', async () => {
  expect(await request('POST', '/orders/7/payment')).toBe(500);

  expect(memory.reports).toMatchObject([
    {
      handled: false,
      data: { method: 'POST', route: '/orders/:id/payment' },
      links: [
        { message: 'Could not charge order 7' },
        { message: expect.stringContaining('api_key=[redacted]') },
      ],
    },
  ]);
}, 60_000);

test('an error that is only logged is reported with its fields', async () => {
  expect(await request('GET', '/orders/7')).toBe(200);

  expect(memory.reports).toMatchObject([
    { handled: true, mechanism: 'pino', data: { orderId: 7 } },
  ]);
}, 60_000);

test("a client's mistake is not reported", async () => {
  expect(await request('GET', '/orders/seven')).toBe(400);

  expect(memory.reports).toEqual([]);
}, 60_000);
