import { TraceableException, capture } from 'causeline';

/** Charges an order. A failure is reported, and the customer is told to try again. */
export async function checkout(order, charge) {
  try {
    await charge(order);
    return 'paid';
  } catch (cause) {
    capture(new TraceableException('Payment failed', { cause, data: order }));
    return 'try again';
  }
}
