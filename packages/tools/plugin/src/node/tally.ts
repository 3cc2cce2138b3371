// What became of the files that Node loaded, so that a preload that does nothing can say why.

/** Why no file was transformed, with the likeliest reason first. */
const REASONS = {
  built: 'they were transformed when they were built, so the preload is not needed',
  excluded: "CAUSELINE_TRACE_EXCLUDE leaves out the app's files",
  plain:
    "the app's own files have no await or catch to trace. If the code is in node_modules, name its package in CAUSELINE_TRACE_INCLUDE. If a compiler removes its awaits, raise the target to ES2018",
  dependency:
    'all that were loaded are in node_modules. Name your packages in CAUSELINE_TRACE_INCLUDE',
} as const;

const UNSEEN =
  "Node has loaded none since the preload. If a tool loads the app's code itself, use causeline/plugin or causeline/babel";

export type Outcome = 'transformed' | keyof typeof REASONS;

const OUTCOMES = ['transformed', ...Object.keys(REASONS)] as Outcome[];

/** A flag for each outcome, in memory that all threads share. */
export type Tally = Uint8Array;

export function createTally(): Tally {
  return new Uint8Array(new SharedArrayBuffer(OUTCOMES.length));
}

export function note(tally: Tally, outcome: Outcome): void {
  tally[OUTCOMES.indexOf(outcome)] = 1;
}

/** What to tell the user, unless a file has been transformed. */
export function adviceOn(tally: Tally): string | undefined {
  const outcome = OUTCOMES.find((_, index) => tally[index]);
  if (outcome === 'transformed') return undefined;
  return `Causeline has added await traces to no file: ${outcome ? REASONS[outcome] : UNSEEN}.`;
}
