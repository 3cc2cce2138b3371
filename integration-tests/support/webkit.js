// Playwright drives only its own build of WebKit. This gives the system's WebKitGTK the part of
// Playwright's interface that the tests use, by way of WebDriver.

import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from './programs.js';
import { freePort } from './free-port.js';

const POLL_MS = 20;

/** WebDriver hears nothing of the console, so a page that is asked about it runs this first. */
export const LISTEN_IN_WEBKIT = `{
  const heard = (globalThis.webkitHeard ??= []);
  const note = (event) => (value) => heard.push([event, String(value?.message ?? value)]);
  addEventListener('error', (event) => 'lineno' in event && note('pageerror')(event.error ?? event));
  addEventListener('unhandledrejection', ({ reason }) => note('pageerror')(reason));
  for (const level of ['log', 'warn', 'error']) console[level] = (...parts) => note('console')(parts.join(' '));
}`.replaceAll('\n', '');

/** Starts WebKit on a screen of its own. It makes no request by itself. */
export async function launchWebKit() {
  const driver = findProgram('WebKitWebDriver');
  if (!driver) throw new Error('No WebKit was found. Install webkit2gtk-driver and xvfb.');
  const screen = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [display] = await once(screen.stdout, 'data');
  const port = await freePort();
  const env = {
    ...process.env,
    DISPLAY: `:${Number(display)}`,
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
    NO_AT_BRIDGE: '1',
  };
  const server = spawn(driver, [`--port=${port}`], { env, stdio: 'ignore' });

  async function request(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: body && JSON.stringify(body),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  }
  await until(() => request('GET', '/status').catch(() => false));
  const { sessionId } = await request('POST', '/session', { capabilities: {} });
  const command = (method, path, body) => request(method, `/session/${sessionId}${path}`, body);
  const home = await command('GET', '/window');

  // A session has one current window, so commands take turns.
  let last = Promise.resolve();
  const inWindow =
    (handle) =>
    (...given) => {
      const answer = last
        .then(() => command('POST', '/window', { handle }))
        .then(() => command(...given));
      last = answer.catch(() => {});
      return answer;
    };

  return {
    /** Contexts share their storage. Each test's site has a port, and so an origin, of its own. */
    newContext() {
      const pages = [];
      return {
        async newPage() {
          const { handle } = await inWindow(home)('POST', '/window/new', { type: 'window' });
          pages.push(pageOf(inWindow(handle)));
          return pages.at(-1);
        },
        close: () => Promise.all(pages.map((page) => page.close())),
      };
    },
    async close() {
      await command('DELETE', '').finally(() => [server, screen].forEach((child) => child.kill()));
    },
  };
}

function pageOf(command) {
  const events = new EventEmitter();
  let calls = 0;
  let closed;

  /** Runs a function's body, and passes on what the page has heard. */
  async function execute(body, ...args) {
    const script = `return [(() => { ${body} })(), globalThis.webkitHeard?.splice(0) ?? []]`;
    const [result, heard] = await command('POST', '/execute/sync', { script, args });
    for (const [event, message] of heard) events.emit(event, { message, text: () => message });
    return result;
  }

  /** The code runs in a script of the page's, or WebKit would hide its errors as another origin's. */
  async function evaluate(code) {
    const source = JSON.stringify(typeof code === 'function' ? `(${code})()` : code);
    const result = `globalThis.webkitResult${++calls}`;
    await execute(
      `const script = Object.assign(document.createElement('script'), { text: arguments[0] });
       document.head.append(script);
       script.remove();`,
      `(async () => (0, eval)(${source}))().then(
        (value) => (${result} = JSON.stringify({ value })),
        (error) => (${result} = JSON.stringify({ error: String(error) })));`,
    );
    const { value, error } = JSON.parse(await until(() => execute(`return ${result}`)));
    if (error) throw new Error(error);
    return value;
  }

  return {
    on: (event, listener) => events.on(event, listener),
    goto: (url) => command('POST', '/url', { url }).then(() => execute('')),
    reload: () => command('POST', '/refresh', {}),
    evaluate,
    waitForFunction: (code) => until(() => evaluate(`!!(${code})`)),
    close: () => (closed ??= command('DELETE', '/window')),
  };
}

/** The test's own time limit ends a wait in vain, by closing the page. */
async function until(read) {
  for (;;) {
    const value = await read();
    if (value) return value;
    await sleep(POLL_MS);
  }
}
