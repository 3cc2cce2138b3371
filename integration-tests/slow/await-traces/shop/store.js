// Each comment at the end of a line names the function that a report must show at that line.

/** As a driver does, it fails from a callback, long after its caller has left the stack. */
export function send(command) {
  return new Promise(function enqueue(_resolve, reject) {
    setTimeout(function onClose() {
      reject(new Error(`Connection closed before ${command}`));
    }, 0);
  });
}

export const query = async (command) => ({
  rows: await send(command), // query
});

export async function validate(cart) {
  await null;
  throw new RangeError(`Cart ${cart} is empty`); // validate
}

export async function authorize(user) {
  if (!user) throw new TypeError('Nobody is signed in'); // authorize
  await send('AUTH');
}
