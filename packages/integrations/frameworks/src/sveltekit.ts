import { FUNCTION, checkOptions, get, getText } from '@causeline/core/base';
import { announceHook, report } from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';
import { canKeepAwake, drain, keepAwake, whoSent } from './freeze.js';

/** What SvelteKit gives `handleError`, on the server and in the browser. */
type Caught = { readonly error: unknown; readonly event: object };

/** The options of `svelteKitErrors`. */
export interface SvelteKitErrorsOptions<Input = Caught, Result = void> extends HookOptions {
  /** The app's own hook. It runs after the report, in place of SvelteKit's, and its result is returned. */
  readonly handleError?: ((input: Input) => Result) | undefined;
}

const host = globalThis as unknown as { console: { error(...parts: unknown[]): void } };

/**
 * Reports the errors of a SvelteKit app. In `hooks.server.ts` and in `hooks.client.ts`:
 * `export const handleError = svelteKitErrors()`.
 *
 * Your `handleError` runs after the report, in place of SvelteKit's printing, and its result is the
 * page's error. The browser does not report a server's failure again.
 */
export function svelteKitErrors<Input extends Caught = Caught, Result = void>(
  options: SvelteKitErrorsOptions<Input, Result> = {},
): (input: Input) => Result {
  checkOptions<SvelteKitErrorsOptions>('svelteKitErrors', options, {
    ...HOOK_RULES,
    handleError: FUNCTION,
  });
  announceHook();
  const own = options.handleError;

  // It must not be async: SvelteKit cannot wait for it in the middle of a render.
  return (input) => {
    const { error, event } = input;
    if (isWanted(options, { status: statusOf(input) })) {
      const method = getText(get(event, 'request'), 'method');
      const data = { method, route: getText(get(event, 'route'), 'id') };
      const reporter = whoSent(() =>
        report(error, { handled: false, data }, { mechanism: 'sveltekit', printed: !own }),
      );
      // Only a host that stops work after the response, such as Cloudflare Workers, has this.
      const platform = get(event, 'platform');
      const context = get(platform, 'ctx') ?? get(platform, 'context');
      if (reporter && canKeepAwake(context)) keepAwake(context, drain(reporter));
    }
    if (own) return own(input);
    (get(input, 'kind') ? printAsVersion3 : printAsVersion2)(input);
    return undefined as Result;
  };
}

/** The status of the answer. To an error that it does not know, SvelteKit answers 500 whatever its status. */
function statusOf(input: Caught): unknown {
  const kind = get(input, 'kind');
  if (kind === 'unknown') return 500;
  return get(kind ? input.error : input, 'status');
}

// A hook takes the place of SvelteKit's own, so these print what that would have.

function printAsVersion2(input: Caught): void {
  const { error, event } = input;
  const method = getText(get(event, 'request'), 'method');
  if (!method) return host.console.error(error);
  const status = Number(get(input, 'status'));
  const title = `\n\x1b[1;31m[${status}] ${method} ${getText(get(event, 'url'), 'pathname')}\x1b[0m`;
  host.console.error(status === 404 ? title : `${title}\n${getText(error, 'stack')}`);
}

function printAsVersion3(input: Caught): void {
  const kind = get(input, 'kind');
  if (kind === 'validation') {
    const [name, file] = ['name', 'file'].map((key) => getText(get(input, 'remote'), key));
    const label = name ? `${name}${file ? ` (${file})` : ''} ` : '';
    host.console.error(`Remote function ${label}schema validation failed:`, get(input, 'issues'));
  }
  if (kind !== 'unknown') return;
  if (!get(input.event, 'request')) return host.console.error(input.error);

  const printed = new Set<unknown>();
  for (let link = input.error; link && !printed.has(link); link = get(link, 'cause')) {
    printed.add(link);
    if (!(link instanceof Error)) return host.console.error(`${link as string}`);
    if (link.stack) host.console.error(link.stack);
  }
}
