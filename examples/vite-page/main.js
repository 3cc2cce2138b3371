// Run from examples/ with: VITE_SENTRY_DSN=<your DSN> npx vite vite-page

// This import comes first, so that an error in any later one is reported too.
import './reporting.js';
import { capture, trace } from 'causeline';

const status = document.querySelector('[role=status]');

// The shop has no server, so every request fails.
async function post(path) {
  const response = await fetch(path, { method: 'POST' });
  if (!response.ok) throw response;
}

// Handled: the page goes on, and the user gets an id to quote.
document.querySelector('#prices').addEventListener('click', async () => {
  try {
    await trace(post('/api/prices'), 'Could not load prices');
  } catch (error) {
    status.textContent = `Prices are unavailable. Reference: ${capture(error)}`;
  }
});

// Unhandled: it is reported with its cause, and the console shows it as usual.
document.querySelector('#checkout').addEventListener('click', async () => {
  await trace(post('/api/orders'), { message: 'Checkout failed', data: { items: 3 } });
});
