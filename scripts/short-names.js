// An app's minifier shortens variables, but cannot know which members are private. These are.

import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';

/** None is stored, sent, read by another copy of Causeline, or a member of someone else's object. */
const PRIVATE = `
  activeTrace admitsNew adopt adviceFor afterCrash afterOpen anchor anywhere apart arrive attemptOf
  attempted awaitOthers awaitSdk backOff backlog cancelFlush cancelRetry cancelStore caps
  captureAgain capturing caughtBySdk connection coversNested dedupe delivery diagnostics digests
  dropNoise endAll endWaits endsWithoutNotice envelope giveUp guarded handlerFor hasBound
  hasHookThrown hasReceiver holder identity idsOf inContext inputs intercept intercepts interrupt
  isBare isEnclosed isFree isHeld isIgnored isIt isLimited isLoading isMasked isOn isOpen
  isPassedOn isPaused isPlaced isSearching isSecret isSending isSent isSilent isSkipped isolation
  joinCaught keepContext keepsClient limitedUntil loadBackOff loader masks matches maxInFlight
  mayDecline newKind newValue newVariant nodes offer onConnect onCount onCounted openStore
  outboxFor postpone predecessor prepared printer problemOf pump quoted readBackOff reclaim
  recordsAsData reportDeferred retryNow review saveBackOff saveCount sdkFlushes sdkTransport sdks
  searchAll searchOnce secrets secretsIn sendCounts skipWait startAdapters syncFlush tally tooOld
  tools unclaimed uninstall unload unloadStored unprocessed unread unsent untilPassed untilSent
  waitedInVain wantsDebug wording worth writeBackOff`
  .trim()
  .split(/\s+/);

/** What programs and other copies rely on. */
const CONTRACTS = ['api', 'packages/core/src/model', 'packages/core/src/global'];

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** A Rolldown plugin that renames them, the same way in every file. */
export function shortNames(root) {
  const names = PRIVATE.join('|');
  const declared = new RegExp(`(?:^|[{;]) +(?:readonly )?(${names})\\??[:(<]`, 'm');
  const quoted = new RegExp(`["'\`](${names})["'\`]`);
  const mangleCache = Object.fromEntries(PRIVATE.map((name, index) => [name, shortName(index)]));
  return {
    name: 'short names',
    buildStart() {
      for (const folder of CONTRACTS.map((path) => join(root, path)))
        for (const file of readdirSync(folder))
          refuse(declared, readFileSync(join(folder, file), 'utf8'), file);
    },
    renderChunk(source, { fileName }) {
      refuse(quoted, source, fileName);
      // Rolldown's own minifier would drop the comments that mark a call as pure.
      const mangleProps = new RegExp(`^(?:${names})$`);
      return transformSync(source, { mangleProps, mangleCache, sourcemap: true });
    },
  };
}

function shortName(index) {
  return ['', '$', '_', '$$'][Math.floor(index / LETTERS.length)] + LETTERS[index % LETTERS.length];
}

function refuse(pattern, text, file) {
  const [, name] = pattern.exec(text) ?? [];
  if (name)
    throw new Error(`${file} needs the name "${name}". Take it out of scripts/short-names.js.`);
}
