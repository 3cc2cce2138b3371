import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { titlesOf } from '../../sentry/receiver.js';
import { launch } from './device.js';

const OPTIONS = `const options = { dsn: 'http://public@127.0.0.1:4/1', shutdownTimeout: 30_000 };`;
const INIT = (given) =>
  `init({ adapters: [sentry(${given})], outbox: false, flushTimeout: 30_000 });`;
const FORMS = {
  plain: 'Sentry.init(options);',
  'sentryIntegration()': 'Sentry.init({ ...options, integrations: [sentryIntegration()] });',
  'sentry(Sentry)': `Sentry.init(options); ${INIT('Sentry')}`,
  'sentry(Sentry) before Sentry.init': `${INIT('Sentry')} Sentry.init(options);`,
  'sentry(Sentry, options)': INIT('Sentry, options'),
};

async function play(form, source, settings) {
  const app = launch(settings);
  app.run(`${OPTIONS} ${FORMS[form]}
    const report = ${FORMS[form].includes('adapters') ? 'capture' : 'Sentry.captureException'};`);
  await setTimeout(10);
  app.run(source);
  await setTimeout(10);
  const isFlushed = await app.run('flush(30_000).then((done) => Sentry.flush().then(() => done))');
  assert.deepEqual([isFlushed, app.warnings], [true, []]);
  return app;
}

const isCrash = ({ exception }) =>
  exception.values.some(({ mechanism }) => mechanism?.handled === false);
const framesOf = ({ stacktrace }) =>
  (stacktrace?.frames ?? []).map((frame) => `${frame.filename} ${frame.function}`);

const JAVA = `{ name: 'java.io.IOException', message: 'No space left', stackElements: [
  { className: 'com.shop.Disk', fileName: 'Disk.java', methodName: 'write', lineNumber: 12 },
] }`;

// The SDK alone is among the forms, so what is asked of the others is what it does.
for (const form of Object.keys(FORMS)) {
  describe(form, () => {
    test('a captured error reaches the native side once, with its files renamed', async () => {
      const app = await play(form, `(function pay() { report(new Error('Declined')); })();`);
      assert.deepEqual(app.events().map(titlesOf), [['Error: Declined']]);
      assert.equal(
        framesOf(app.events()[0].exception.values[0]).at(-1),
        'app:///index.android.bundle pay',
      );
    });

    test('a fatal error is written as a hard crash, once, before the app ends', async () => {
      const app = await play(
        form,
        `ErrorUtils.reportFatalError(new Error('Broken', { cause: new TypeError('No cart') }));`,
      );
      while (!app.log.includes('died')) await setTimeout(10);
      assert.deepEqual(
        app.log.map((entry) => entry.hardCrashed ?? entry),
        [true, 'died'],
      );
      assert.deepEqual(titlesOf(app.events()[0]).sort(), ['Error: Broken', 'TypeError: No cart']);
      assert.equal(app.events()[0].level, 'fatal');
    });

    test('a rejection and an error that is not fatal do not crash the session', async () => {
      const app = await play(
        form,
        `reject(new Error('Nobody waited')); ErrorUtils.reportError(new Error('Survived'));`,
      );
      assert.deepEqual(app.events().flatMap(titlesOf).sort(), [
        'Error: Nobody waited',
        'Error: Survived',
      ]);
      assert.deepEqual(app.events().map(isCrash), [false, false]);
    });

    test('Java causes keep their frames', async () => {
      const app = await play(
        form,
        `const nativeStackAndroid = [{ class: 'com.shop.Module', file: 'Module.java', methodName: 'save', lineNumber: 3 }];
        report(Object.assign(new Error('Not saved', { cause: ${JAVA} }), { nativeStackAndroid }));`,
      );
      const { values } = app.events()[0].exception;
      assert.deepEqual(
        values
          .flatMap(framesOf)
          .filter((frame) => frame.includes('.java'))
          .sort(),
        ['Disk.java write', 'Module.java save'],
      );
      assert.equal(values.length, 3);
    });
  });
}

test('the thrown error comes last, as Sentry reads a chain', async () => {
  const app = await play(
    'sentry(Sentry, options)',
    `capture(new Error('Not saved', { cause: ${JAVA} }));`,
  );
  assert.deepEqual(app.events().map(titlesOf), [
    ['java.io.IOException: No space left', 'Error: Not saved'],
  ]);
});

test('a cause that would make the SDK throw still arrives', async () => {
  const app = await play(
    'sentry(Sentry, options)',
    `capture(new Error('Failed', { cause: 503 }));`,
  );
  assert.deepEqual(app.events().map(titlesOf), [['number: 503', 'Error: Failed']]);
});

test('an event that the native side could not take is sent again', async () => {
  const app = await play('sentry(Sentry, options)', `capture(new Error('Declined'));`, {
    refusals: 1,
  });
  assert.deepEqual(app.events().map(titlesOf), [['Error: Declined']]);
});
