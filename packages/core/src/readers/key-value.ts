// ioredis and its kin, for Redis and Valkey. A command's arguments are passwords, session keys and
// cached records, so only its name is sent.

import { last } from '../base/lists.js';
import { getText, get, isArray } from '../base/inspect.js';
import { type Reader, at, facts, pick } from './reader.js';

const LOGS_IN = /^(?:auth|hello|migrate|acl|config)$/i;

export const keyValue: Reader = {
  matches: (error) => nameOf(error) !== undefined && isArray(argumentsOf(error)),
  facts: (error) =>
    facts(
      { command: getText(error, 'command') ?? pick(get(error, 'command'), 'name') },
      pick(error, 'code'),
    ),
  identity: (error) => [nameOf(error)],
  inputs: argumentsOf,
  secrets: (error) =>
    LOGS_IN.test(nameOf(error) ?? '')
      ? { secret: last(argumentsOf(error) as unknown[]) }
      : undefined,
};

function nameOf(error: object): string | undefined {
  const name = getText(get(error, 'command'), 'name') ?? getText(error, 'command');
  return name && /^[A-Z_.]+$/i.test(name) ? name : undefined;
}

function argumentsOf(error: object): unknown {
  return (
    at(error, 'command.args') ??
    (/^Reply/.test(getText(error, 'name') ?? '') ? get(error, 'args') : undefined)
  );
}
