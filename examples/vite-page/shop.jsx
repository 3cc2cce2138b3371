import { TraceableError, capture } from 'causeline';
import { useState } from 'react';
import { Boundary } from './boundary.jsx';

// The shop has no server, so every request fails.
async function post(path) {
  const response = await fetch(path, { method: 'POST' });
  if (!response.ok) throw response;
}

// Unhandled: it is reported with its cause, and the console shows it as usual.
async function checkOut() {
  try {
    await post('/api/orders');
  } catch (cause) {
    throw new TraceableError('Checkout failed', { cause, data: { items: 3 } });
  }
}

// Caught by the boundary: it is reported with its component stack.
function Cart({ saved }) {
  try {
    return <p>{JSON.parse(saved).length} items</p>;
  } catch (cause) {
    throw new TraceableError('The saved cart is damaged', { cause });
  }
}

export function Shop() {
  const [status, setStatus] = useState('');
  const [isCartOpen, setCartOpen] = useState(false);

  // Handled: the page goes on, and the user gets an id to quote.
  async function loadPrices() {
    try {
      await post('/api/prices');
    } catch (cause) {
      const id = capture(new TraceableError('Could not load prices', { cause }));
      setStatus(`Prices are unavailable. Reference: ${id}`);
    }
  }

  return (
    <main>
      <button id="prices" onClick={loadPrices}>
        Load prices
      </button>
      <button id="checkout" onClick={checkOut}>
        Check out
      </button>
      <button id="cart" onClick={() => setCartOpen(true)}>
        Open the cart
      </button>
      <p role="status">{status}</p>
      <Boundary fallback={<p role="alert">The cart cannot be shown.</p>}>
        {isCartOpen && <Cart saved="[{" />}
      </Boundary>
    </main>
  );
}
