import { launch } from 'puppeteer-core';
import { findProgram } from './programs.js';

/** Whatever is not for 127.0.0.1 goes to a proxy that is not there, and no name is looked up. */
const ONLY_LOOPBACK = {
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': 9,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': 9,
  'network.proxy.allow_bypass': false,
  'network.proxy.failover_direct': false,
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  // Where there is only loopback, Firefox would tell pages that they are offline.
  'network.manage-offline-status': false,
};

/** Only a page that is being debugged has async frames. */
const AS_FOR_USERS = { 'javascript.options.asyncstack': false };

/** Starts the system's own Firefox, which Playwright cannot drive. Puppeteer's pages are much like its own. */
export async function launchFirefox() {
  const executablePath = process.env.FIREFOX_PATH ?? findProgram('firefox-esr', 'firefox');
  if (!executablePath) throw new Error('No Firefox was found. Install one, or set FIREFOX_PATH.');
  const browser = await launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: { ...ONLY_LOOPBACK, ...AS_FOR_USERS },
  });
  return { newContext: () => browser.createBrowserContext(), close: () => browser.close() };
}
