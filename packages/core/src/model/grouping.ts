/** What a failure has in common with others, from the coarsest to the finest. Each includes those before. */
export interface Grouping {
  /** Every link's type and frames. One flood, however its values vary, comes from one site. */
  readonly site: string;
  /** Also their codes, and what their readers name: a status, a route, a table, a command. */
  readonly kind: string;
  /** Also their wording, without ids. Once a site has no room left, what shares this is counted together. */
  readonly variant: string;
  /** Also their raw messages and small fields, and the tags. Only what shares this is a repeat. */
  readonly exact: string;
}
