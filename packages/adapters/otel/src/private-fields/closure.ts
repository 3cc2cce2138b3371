// The HTTP exporters keep their headers and TLS options only inside async functions, even when the app
// gave plain values. No promise runs as a process ends, and none may have run before a crash during
// load. So the values are read from those functions' closures, by a session of Node's inspector that
// lasts for one call. It opens no port, does not enable the debugger, and calls none of the functions.

import { get, safely } from '@causeline/core/base';
import { builtin } from '../builtin.js';

/** The inspector can be handed a value only through a global. */
const HANDOVER = 'causeline.closure';

interface Session {
  connect(): void;
  disconnect(): void;
  post(method: string, parameters: object, done: (error: unknown, result: unknown) => void): void;
}

interface Remote {
  readonly objectId?: string;
  readonly value?: unknown;
}

type Properties = readonly { readonly name: string; readonly value?: Remote }[];

/**
 * The values of these variables in the scope that a function was made in. Undefined if one is not
 * there, or if the runtime has no inspector or forbids it.
 */
export function variablesOf(closure: unknown, names: readonly string[]): unknown[] | undefined {
  const inspector = builtin<{ Session: new () => Session }>('node:inspector');
  const session = inspector && safely(() => new inspector.Session());
  if (!session) return undefined;
  const key = Symbol.for(HANDOVER);
  try {
    const handover: Handover = { closure };
    Reflect.set(globalThis, key, handover);
    session.connect();
    copyVariables(session, names);
    return handover.values;
  } catch {
    return undefined;
  } finally {
    Reflect.deleteProperty(globalThis, key);
    safely(() => session.disconnect());
  }
}

interface Handover {
  readonly closure: unknown;
  readonly values?: unknown[];
}

/** Puts the variables in the handover's `values`, or throws. */
function copyVariables(session: Session, names: readonly string[]): void {
  /** A session on its own thread answers at once. */
  function ask(method: string, parameters: object, field = 'result'): unknown {
    let answer: unknown;
    session.post(`Runtime.${method}`, parameters, (_error, result) => (answer = result));
    return get(answer, field);
  }
  const propertiesOf = ({ objectId }: Remote, field?: string): Properties =>
    ask('getProperties', { objectId, ownProperties: true }, field) as Properties;
  function pick(properties: Properties, wanted: string): Remote {
    const found = properties.find(({ name }) => name === wanted)?.value;
    if (!found) throw new ReferenceError(wanted);
    return found;
  }

  const handover = ask('evaluate', {
    expression: `globalThis[Symbol.for('${HANDOVER}')]`,
  }) as Remote;
  const closure = pick(propertiesOf(handover), 'closure');
  const scopes = pick(propertiesOf(closure, 'internalProperties'), '[[Scopes]]');
  const variables = propertiesOf(pick(propertiesOf(scopes), '0'));
  ask('callFunctionOn', {
    objectId: handover.objectId,
    functionDeclaration: 'function (...values) { this.values = values; }',
    arguments: names
      .map((name) => pick(variables, name))
      .map(({ objectId, value }) => ({ objectId, value })),
  });
}
