import { serializeError } from 'causeline';
import { checkout, refund, review } from './cart.js';

const print = globalThis.print && !globalThis.document ? globalThis.print : console.log;

void Promise.all([checkout, refund, review].map((run) => run().catch(serializeError))).then(
  (errors) => print(JSON.stringify(errors)),
);
