import { failure } from './failure';

// Middleware runs in the edge runtime, which has its own `init`.
export const config = { matcher: '/guarded' };

export function middleware() {
  throw failure('Middleware');
}
