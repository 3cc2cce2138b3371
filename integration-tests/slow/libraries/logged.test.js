import assert from 'node:assert/strict';
import { test } from 'node:test';
import { botToken, card, email, password, street } from './planted.js';
import { runApp } from './run.js';
import { startServers } from './servers/index.js';

const servers = await startServers();
const { reports: printed } = await runApp(servers, { script: 'logged.js' }).finally(servers.close);
const { results, warnings } = printed;

const PLANTED = [password, email, card, street, botToken];
const plantedIn = (text) =>
  PLANTED.filter((value) => [value, encodeURIComponent(value)].some((form) => text.includes(form)));
const isPlain = ({ way }) => way === 'pino alone';

test('pino alone writes all that was planted, and with Causeline nothing warns', () => {
  const lines = results.filter(isPlain).map(({ line }) => line);
  assert.deepEqual(plantedIn(lines.join()), PLANTED);
  assert.deepEqual(warnings, []);
});

for (const library of new Set(results.map((result) => result.library))) {
  test(`${library}: each line has a report's id, and nothing planted that the report lacks`, () => {
    const logged = results.filter((result) => result.library === library && !isPlain(result));
    const faults = logged.flatMap(({ way, links, line }) => {
      const allowed = plantedIn(JSON.stringify(links));
      const isSafe = plantedIn(line).every((value) => allowed.includes(value));
      return isSafe && JSON.parse(line).causelineId ? [] : [`${way}: ${line}`];
    });
    assert.deepEqual(faults, []);
  });
}
