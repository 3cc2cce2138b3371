import { registerOTel } from '@vercel/otel';
import { capture, flush, init } from 'causeline';
import { otel } from 'causeline/otel';

registerOTel({ serviceName: 'shop' });
init({ adapters: [otel()], flushTimeout: 60_000 });

capture(new Error('no order', { cause: new Error('refused') }));
capture(new TypeError('no cart'));
await flush();
process.exit(0);
