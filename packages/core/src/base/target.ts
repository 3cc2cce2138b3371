/**
 * True in a bundle for a page or its workers. The app's bundler then drops the branches that only a
 * server takes, and the shortcuts that only pay at a server's rate of errors.
 */
export const IS_PAGE: boolean = false;
