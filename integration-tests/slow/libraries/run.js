import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { mockSentry } from 'causeline/testing';
import { build } from 'esbuild';

/** Runs the app against these servers. Gives what Causeline reported, and what reached Sentry. */
export async function runApp({ ports }, { script = 'app.js', flags = [], env = {} } = {}) {
  const mock = await mockSentry({ loopback: true });
  try {
    const { stdout } = await promisify(execFile)(process.execPath, [...flags, script], {
      cwd: import.meta.dirname,
      // Nothing else is passed on, so no proxy, credential or endpoint of whoever runs this applies.
      env: { PATH: process.env.PATH, PORTS: JSON.stringify(ports), DSN: mock.dsn, ...env },
      maxBuffer: 2 ** 28,
    });
    return {
      reports: JSON.parse(stdout.split('\n').at(-1)),
      events: mock.reports.map(({ event }) => event),
    };
  } finally {
    await mock.close();
  }
}

/** The app and its libraries as one minified file, in which no frame or class has its name. */
export async function bundleApp({ name = 'bundle', ...options } = {}) {
  const outfile = join(import.meta.dirname, `.tmp/${name}/app.js`);
  await build({
    absWorkingDir: import.meta.dirname,
    entryPoints: ['app.js'],
    outfile,
    bundle: true,
    minify: true,
    lineLimit: 500,
    platform: 'node',
    format: 'esm',
    logLevel: 'error',
    // The drivers of other databases, which knex and the ORMs load only when they are asked for.
    external: [
      '*sqlite3',
      'mariadb/*',
      'mysql',
      'oracledb',
      'pg-query-stream',
      'pg-hstore',
      'tedious',
    ],
    banner: {
      js: `import { createRequire as requireFrom } from 'node:module';
        const require = requireFrom(import.meta.url), __dirname = import.meta.dirname;`,
    },
    ...options,
  });
  return outfile;
}
