import { Injectable } from '@nestjs/common';

const GATEWAY = 'https://gateway.invalid/v1';
const KEY = process.env.GATEWAY_KEY ?? 'demo-key-4242';

/** A payment gateway that is always down, and names its address, key and all, in its errors. */
@Injectable()
export class Payments {
  async charge(orderId: number): Promise<void> {
    const cause = new Error(`No answer from ${GATEWAY}/charges?api_key=${KEY}`);
    throw new Error(`Could not charge order ${orderId}`, { cause });
  }

  async statusOf(_orderId: number): Promise<string> {
    throw new Error(`No answer from ${GATEWAY}/status?api_key=${KEY}`);
  }
}
