import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { EXPECTED } from './expected.js';
import { card, email, password } from './planted.js';
import { bundleApp, runApp } from './run.js';
import { startServers } from './servers/index.js';

const servers = await startServers();
const [sdkAlone, unbundled, bundled] = await Promise.all([
  runApp(servers, { env: { SDK: 'plain' } }),
  runApp(servers),
  bundleApp().then((script) => runApp(servers, { script })),
]).finally(servers.close);

const of = (library, items) => items.filter(({ tags }) => tags.library === library);
const titleOf = ({ type, message }) => `${type}: ${message.split('\n')[0]}`;
const plantedIn = (value) =>
  Object.entries({ password, email, card })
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
  const libraries = new Set(unbundled.reports.map(({ tags }) => tags.library));
  assert.deepEqual([...libraries].sort(), Object.keys(EXPECTED).sort());
  assert.deepEqual(plantedIn(sdkAlone.events), ['password', 'email', 'card']);
});

for (const [form, { reports, events }] of Object.entries({ unbundled, bundled })) {
  for (const [library, { title, root, facts }] of Object.entries(EXPECTED)) {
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

      test('holds nothing planted, but for an e-mail address in a message', () => {
        for (const report of [first, repeat, other]) {
          const links = report.links.map((link) => ({
            ...link,
            message: link.message.replaceAll(email, ''),
          }));
          assert.deepEqual(plantedIn({ ...report, links }), []);
        }
      });

      test('reaches Sentry with nothing planted that the SDK alone does not send', () => {
        assert.equal(of(library, events).length, 3);
        for (const event of of(library, events)) {
          const plain = of(library, sdkAlone.events).filter(
            ({ tags }) => tags.attempt === event.tags.attempt,
          );
          const added = plantedIn(event).filter((name) => !plantedIn(plain).includes(name));
          assert.deepEqual(added, []);
        }
      });
    });
  }
}
