import { BOOLEAN, OBJECT, checkOptions } from '@causeline/core/base';
import type { RequestHandler } from 'msw';
import { textOf } from './body.js';
import { createInbox } from './inbox.js';
import { intercept } from './intercept.js';
import { serve } from './loopback.js';
import type { Behavior, MockOptions, VendorMock } from './mock.js';
import { loadMsw } from './msw.js';

/** What tells one vendor's server from another's. */
export interface Vendor<Report> {
  /** The name of the exported function, for error messages. */
  readonly name: string;
  /** Matches, on any host, the addresses that reports are posted to. */
  readonly endpoint: RegExp;
  decode(body: string, request: Request): Report[];
  /** Answers whatever else the SDK calls. */
  sideHandlers?(msw: typeof import('msw')): RequestHandler[];
}

/** Nothing listens on this port, so a request that outlives its mock goes nowhere. */
const NOWHERE = 'http://127.0.0.1:4';

export async function createMock<Report>(
  vendor: Vendor<Report>,
  options: MockOptions,
): Promise<VendorMock<Report>> {
  checkOptions<MockOptions>(vendor.name, options, { loopback: BOOLEAN, server: OBJECT });
  const msw = await loadMsw(() => import('msw'));
  const { inbox, receive } = createInbox<Report>(`${vendor.name}()`);
  const bodies: string[] = [];
  const rejected: Report[] = [];
  const hung: (() => void)[] = [];
  let acting = { behavior: 'ok' as Behavior, times: Infinity };

  async function answer(request: Request): Promise<Response> {
    const body = await textOf(request);
    bodies.push(body);
    const reports = vendor.decode(body, request);
    const behavior = reports.length > 0 && acting.times-- > 0 ? acting.behavior : 'ok';
    if (behavior === 'ok') {
      reports.forEach(receive);
      return Response.json({});
    }
    rejected.push(...reports);
    if (behavior === 'hang') await new Promise<void>((resolve) => hung.push(resolve));
    if (typeof behavior === 'string') return Response.error();
    const { status, retryAfter } = behavior;
    return new Response(null, {
      status,
      headers: retryAfter === undefined ? {} : { 'retry-after': `${retryAfter}` },
    });
  }

  const handlers = [
    msw.http.post(vendor.endpoint, ({ request }) => answer(request)),
    ...(vendor.sideHandlers?.(msw) ?? []),
  ];
  const listener: { url: string; close(): Promise<void> | void } = options.loopback
    ? await serve((request) => msw.getResponse(handlers, request))
    : { url: NOWHERE, close: await intercept(handlers, options.server) };

  return {
    ...inbox,
    url: listener.url,
    bodies,
    rejected,
    actOut(behavior, times = Infinity) {
      if (!['ok', 'outage', 'hang'].includes(behavior as string) && !isFailure(behavior)) {
        throw new TypeError(
          "actOut: pass 'ok', 'outage', 'hang', or { status } with a status from 400 to 599.",
        );
      }
      acting = { behavior, times };
    },
    reset() {
      inbox.reset();
      bodies.length = rejected.length = 0;
      acting = { behavior: 'ok', times: Infinity };
    },
    async close() {
      for (const hangUp of hung) hangUp();
      await listener.close();
    },
  };
}

function isFailure(behavior: Behavior): boolean {
  return typeof behavior === 'object' && behavior.status >= 400 && behavior.status <= 599;
}
