// WEBHOOK_URL=http://127.0.0.1:8080/errors node app.js

import { readFile } from 'node:fs/promises';
import { init, trace } from 'causeline';
import { webhook } from './webhook.js';

init({ adapters: [webhook(process.env.WEBHOOK_URL)] });

await trace(readFile('no-such-config.json'), 'Loading the configuration');
