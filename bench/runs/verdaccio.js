// Starts Verdaccio on loopback with no uplink, and prints what the process has cost by its first answer.

import { once } from 'node:events';
import { get } from 'node:http';
import { join } from 'node:path';
import { runServer } from 'verdaccio';

const folder = process.env.XDG_STATE_HOME;
const server = await runServer({
  self_path: folder,
  configPath: join(folder, 'config.yaml'),
  storage: join(folder, 'storage'),
  auth: { htpasswd: { file: join(folder, 'htpasswd') } },
  uplinks: {},
  packages: { '**': { access: '$all' } },
  log: { type: 'stdout', level: 'silent' },
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const [{ statusCode }] = await once(
  get(`http://127.0.0.1:${server.address().port}/-/ping`),
  'response',
);
if (statusCode !== 200) throw new Error(`Verdaccio answered ${statusCode}.`);

const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
console.log(JSON.stringify({ cpu: (userCPUTime + systemCPUTime) / 1000, memory: maxRSS / 1024 }));
process.exit();
