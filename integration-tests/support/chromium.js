import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { findProgram } from './programs.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** Starts a headless Chromium that can reach nothing but 127.0.0.1. `options` are Playwright's. */
export async function launchChromium({ args = [], ...options } = {}) {
  const settings = {
    ...options,
    ...(await findChromium()),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-quic',
      '--disable-sync',
      '--disable-gpu',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ...args,
    ],
  };
  // Now and then Chromium dies as it starts, before any page is open. Only the start is repeated.
  const launch = () => chromium.launch(settings);
  return launch().catch(launch).catch(launch);
}

/** The one that `CHROMIUM_PATH` names, else one on PATH, else the Linux build that npm installed. */
async function findChromium() {
  const executablePath = process.env.CHROMIUM_PATH ?? findProgram(...NAMES);
  if (executablePath) return { executablePath };
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('No Chromium was found. Install one, or set CHROMIUM_PATH to its executable.');
  }
  return JSON.parse(
    execFileSync(process.execPath, [join(import.meta.dirname, 'unpack-chromium.js')]),
  );
}
