// What the adapter does with the app's exporters, beside watching their answers.

import type { AdapterTools, Json } from '@causeline/core';
import { digest, get, safely } from '@causeline/core/base';
import { sdkRequestsIn } from '@causeline/core/for-adapters';
import { credentialsOf } from './at-exit/credentials.js';
import { USER_AGENT } from './at-exit/endpoint.js';
import { type Pause, addressOf, pauseRetries, urlOf } from './private-fields/http-exporter.js';
import { type Exporter, exportersOf } from './private-fields/provider.js';
import type { Providers } from './registry.js';

declare const URL: new (url: string) => { readonly href: string };

/** For each exporter that `pauseRetries` has patched, the `pause` of the latest `init`. */
const pauses = /* @__PURE__ */ new WeakMap<Exporter, Pause>();

export function exportersIn({ tracers, loggers }: Providers): Exporter[] {
  return [tracers, loggers]
    .flatMap((provider) => (provider ? exportersOf(provider) : []))
    .filter((exporter) => exporter !== undefined);
}

/** Keeps a silent or failing collector from holding a finished Node process. */
export function claimRequests(tools: AdapterTools, exporters: () => Exporter[]): void {
  sdkRequestsIn(tools)?.claim((url, request) => {
    const agent = (request as { getHeader(name: string): unknown }).getHeader('user-agent');
    const isOf = (exporter: Exporter): boolean =>
      safely(() => new URL(urlOf(exporter) ?? '').href) === url;
    return String(agent).includes(USER_AGENT) && exporters().some(isOf);
  });
}

/** Gets an exporter ready for the end of a Node process. */
export function prepareForExit(exporter: Exporter, tools: AdapterTools): void {
  const requests = sdkRequestsIn(tools);
  if (!requests || tools.isClosing?.()) return;
  credentialsOf(exporter);
  if (!pauses.has(exporter)) pauseRetries(exporter, (ms) => pauses.get(exporter)?.(ms));
  pauses.set(exporter, requests.pause);
}

/** Where these exporters send to. An address may hold a key, so only its digest is stored. */
export function destinationsOf(exporters: readonly Exporter[]): string[] {
  return exporters.flatMap((exporter) => addressOf(exporter) ?? []).map(digest);
}

/** A report that was stored without its destinations goes to any. */
export function isMeantFor(saved: Json | undefined, exporters: readonly Exporter[]): boolean {
  const meant = [get(saved, 'destinations') ?? []].flat();
  return meant.length === 0 || destinationsOf(exporters).some((one) => meant.includes(one));
}
