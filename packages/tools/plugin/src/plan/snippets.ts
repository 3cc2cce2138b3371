// All the code that the transform adds. This function:
//
//     async function pay() { const cart = await load(); charge(cart); }
//
// becomes, with shorter names:
//
//     async function pay() { { let at = 0; try {
//       at = 1; var cart = await load(); at = 0; charge(cart);
//     } catch (error) {
//       let record = globalThis.__causeline;
//       let probe = record && record.rejected(error, "pay", 284, at);
//       probe && (probe(0), probe(1));
//       throw error;
//     } } }
//
// A success pays for two writes to a local. Each `probe(n)` takes a stack from where it stands, and
// the source map says that it stands at await number n, so the frame resolves like any other.
// The code refers to nothing outside its function, which may be sent to a worker or a page as text.
// It is ES2015, as it may come after the app's compiler, and its variables are all in blocks, where
// a debugger does not take them for the function's.

import type { Node } from '@babel/types';

/** Code that holds this has been transformed. */
export const RECORD = 'globalThis.__causeline';
export const PROBE = '__causelineProbe';
export const AT = '__causelineAt';
const CAUGHT = '__causelineCaught';
const FOUND = '__causelineRecord';
const ERROR = '__causelineError';

// About how long the added code is, for a region and for each of its sites, before it is minified.
const GUARD_SIZE = 240;
const SITE_SIZE = 60;

/** Text to put before and after some code. */
export type Around = readonly [before: string, after: string];

/** A place where an async function waits, or throws what was made elsewhere. Its id is its number in the file, from 1. */
export interface Site {
  readonly id: number;
  readonly node: Node;
  /** Its `file:line:column`, where no source map can be relied on. */
  readonly place: string | undefined;
}

/** A `catch` block: how deep it lies in others, and a number that tells it from most. */
export interface Caught {
  readonly depth: number;
  readonly block: number;
}

/** A stretch of code that gets a `try` around it. */
export interface Region {
  readonly name: string;
  readonly size: number;
  readonly sites: Site[];
  /** No region of the same function lies around it. */
  readonly isOutermost: boolean;
}

/** The statement before may have no semicolon, and nor may the last one inside. */
export function inList(before: string, after: string): Around {
  return [before && `;${before}`, after && `;${after}`];
}

export function inBraces(before: string, after: string): Around {
  return [`{${before}`, `;${after}}`];
}

/** The statement that says which site is waiting, or with 0 that none is. */
export function setSite(id: number): string {
  return `${AT}=${id};`;
}

/** Sets the site in an await's operand: first if it can be, and last if the operand waits too. */
export function markOperand({ id }: Site, holdsSites: boolean): Around {
  return holdsSites ? ['[(', `),${AT}=${id}][0]`] : [`(${AT}=${id},`, ')'];
}

export function watchOperand(site: Site, name: string, size: number): Around {
  const mark = `${PROBE}=>{${probeOf(site)}}`;
  return [
    `(${RECORD}?${RECORD}.watch:x=>x)((`,
    `),${JSON.stringify(name)},${size + GUARD_SIZE},${site.id},${mark})`,
  ];
}

export function guard({ name, size, sites, isOutermost }: Region, caught?: Caught): Around {
  const probes = [...(isOutermost ? [`${PROBE}(0)`] : []), ...sites.map(probeOf)];
  const grown = size + GUARD_SIZE + SITE_SIZE * sites.length;
  const noteAwait =
    `let ${PROBE}=${FOUND}&&${FOUND}.rejected(${ERROR},${JSON.stringify(name)},${grown},${AT});` +
    // No site has this id, so the regions around this one add nothing.
    (isOutermost ? '' : setSite(-1)) +
    `${PROBE}&&(${probes.join()});`;
  const noteContext =
    caught && `${FOUND}&&${FOUND}.threw(${ERROR},${CAUGHT}${caught.depth},${caught.block});`;
  const notes = (isOutermost || sites.length > 0 ? noteAwait : '') + (noteContext ?? '');
  const handler = `}catch(${ERROR}){let ${FOUND}=${RECORD};${notes}throw ${ERROR}}`;
  return isOutermost ? [`{let ${setSite(0)}try{`, `${handler}}`] : ['try{', handler];
}

/** Makes a guarded body of an arrow function's expression. */
export function guardResult(region: Region): Around {
  const [before, after] = guard(region);
  return [`{${before}return(`, `)${after}}`];
}

/** Keeps a `catch` block's parameter, which the block may assign to. */
export function saveCaught({ depth }: Caught, parameter: string): Around {
  return [`let ${CAUGHT}${depth}=${parameter};`, ''];
}

/** Keeps what a `try` block throws, for a `catch` that gives it no name. */
export function saveThrown({ depth }: Caught): Around {
  return ['try{', `}catch(${ERROR}){throw ${CAUGHT}${depth}=${ERROR}}`];
}

export function declareCaught({ depth }: Caught): Around {
  return [`{let ${CAUGHT}${depth};`, '}'];
}

function probeOf({ id, node, place }: Site): string {
  const isThrow = Number(node.type === 'ThrowStatement');
  const rest = place ? [isThrow, JSON.stringify(place)] : isThrow ? [isThrow] : [];
  return `${PROBE}(${[id, ...rest].join()})`;
}
