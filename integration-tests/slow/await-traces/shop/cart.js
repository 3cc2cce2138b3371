import { authorize, query, validate } from './store.js';

export class Cart {
  async load() {
    await null;
    const { rows } = await query('GET'); // Cart.load
    await null;
    return rows;
  }
}

export async function checkout() {
  try {
    return await new Cart().load(); // checkout
  } catch {
    throw new Error('Checkout failed');
  }
}

export async function review() {
  await validate(7); // review
}

export async function refund() {
  await null;
  await authorize(); // refund
}
