import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { EXPECTED, EXPECTED_OF_UNKNOWN } from './expected.js';
import { botToken, card, email, password, street } from './planted.js';
import { bundleApp, runApp } from './run.js';
import { startServers } from './servers/index.js';

const servers = await startServers();
const PLAIN = { SDK: 'plain' };
const [sdkAlone, unbundled, bundled, unknownAlone, unknown] = await Promise.all([
  runApp(servers, { env: PLAIN }),
  runApp(servers),
  bundleApp().then((script) => runApp(servers, { script })),
  runApp(servers, { script: 'unknown.js', env: PLAIN }),
  runApp(servers, { script: 'unknown.js' }),
]).finally(servers.close);
const plainEvents = [...sdkAlone.events, ...unknownAlone.events];

const of = (library, items) => items.filter(({ tags }) => tags.library === library);
const titleOf = ({ type, message }) => `${type}: ${message.split('\n')[0]}`;
const plantedIn = (value) =>
  Object.entries({ password, email, card, street, botToken })
    .filter(([, text]) => [text, encodeURIComponent(text)].some((form) => holds(value, form)))
    .map(([name]) => name);
const holds = (value, text) => JSON.stringify(value).includes(text);

/** Links are listed depth first, so the root cause ends the first line of descent. */
const rootOf = (links) => links.find(({ id }, index) => links[index + 1]?.parentId !== id);

function hasFacts({ data }, facts) {
  return Object.entries(facts).every(([path, wanted]) => {
    const found = path.split('.').reduce((owner, key) => owner?.[key], data);
    return wanted instanceof RegExp ? wanted.test(found) : found === wanted;
  });
}

test('every failure has an expectation, and the SDK alone leaks some of what was planted', () => {
  const libraries = new Set(
    [...unbundled.reports, ...unknown.reports].map(({ tags }) => tags.library),
  );
  assert.deepEqual(
    [...libraries].sort(),
    Object.keys({ ...EXPECTED, ...EXPECTED_OF_UNKNOWN }).sort(),
  );
  assert.deepEqual(plantedIn(plainEvents), ['password', 'email', 'card', 'street', 'botToken']);
});

for (const [form, { reports, events }, expected] of [
  ['unbundled', unbundled, EXPECTED],
  ['bundled', bundled, EXPECTED],
  ['with no reader of its own', unknown, EXPECTED_OF_UNKNOWN],
]) {
  for (const [library, { title, root, facts }] of Object.entries(expected)) {
    describe(`${library}, ${form}`, () => {
      const [first, repeat, other] = of(library, reports);

      test('has its title, its root cause and its facts', () => {
        const { links } = first;
        assert.match(titleOf(links[0]), title);
        assert.match(titleOf(rootOf(links)), root ?? title);
        assert.equal(links.length > 1, !!root);
        assert.ok(
          links.some((link) => hasFacts(link, facts)),
          JSON.stringify(links.map(({ data }) => data)),
        );
      });

      test('shares its group with a repeat, and not with another failure', () => {
        assert.equal(repeat.group, first.group);
        assert.notEqual(other.group, first.group);
      });

      test('holds nothing planted, but for an address in a message', () => {
        for (const report of [first, repeat, other]) {
          const links = report.links.map((link) => ({
            ...link,
            message: link.message.replaceAll(email, '').replaceAll(street, ''),
          }));
          assert.deepEqual(plantedIn({ ...report, links }), []);
        }
      });

      test('reaches Sentry with nothing planted that the SDK alone does not send', () => {
        assert.equal(of(library, events).length, 3);
        for (const event of of(library, events)) {
          const plain = of(library, plainEvents).filter(
            ({ tags }) => tags.attempt === event.tags.attempt,
          );
          const added = plantedIn(event).filter((name) => !plantedIn(plain).includes(name));
          assert.deepEqual(added, []);
        }
      });
    });
  }
}
