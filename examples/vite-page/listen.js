import { lazyInit } from 'causeline/lazy';

// Sentry's SDK and the rest of Causeline load at the first error, or when the page is idle.
lazyInit(() => import('./reporting.js'));
