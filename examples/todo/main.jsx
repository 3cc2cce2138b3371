// Run from examples/ with: VITE_SENTRY_DSN=<your DSN> npx vite todo
// Then stop the server and add a to-do. Without a DSN, the report goes to the browser's console.

import * as Sentry from '@sentry/browser';
import { init } from 'causeline';
import { reactErrors } from 'causeline/frameworks';
import { createLocator } from 'causeline/locator';
import { sentry } from 'causeline/sentry';
import { createRoot } from 'react-dom/client';
import { Api } from './api.js';
import { App } from './app.jsx';
import { Store } from './store.js';

init({ adapters: [sentry(Sentry.init({ dsn: import.meta.env.VITE_SENTRY_DSN }))] });

const locator = createLocator();
locator.registerSingleton(Api, new Api('/api/todos'));
locator.registerLazySingleton(Store, ({ get }) => new Store(get(Api)));

const store = locator.get(Store);
store.load.run();
createRoot(document.getElementById('root'), reactErrors()).render(<App store={store} />);
