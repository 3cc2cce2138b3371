// Run from examples/ with: VITE_SENTRY_DSN=<your DSN> npx vite vite-page

// This import comes first, so that an error in any later one is kept too.
import './listen.js';
import { reactErrors } from 'causeline/frameworks';
import { createRoot } from 'react-dom/client';
import { Shop } from './shop.jsx';

createRoot(document.getElementById('root'), reactErrors()).render(<Shop />);
