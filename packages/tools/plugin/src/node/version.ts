/** The build writes a digest of this package's source here, so that no release reads another's cache. */
export const VERSION: string = 'unbuilt';
