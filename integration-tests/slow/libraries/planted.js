// What each failure is given, the way a sign-up or a checkout would give it. Sentry sends the source
// around each frame, so no value is written here in one piece.

export const password = ['Tr0ub4dor', 'horse'].join('-');
export const email = ['ada.l', 'shop.test'].join('@');
export const card = '4242'.repeat(4);

/** Only `password` has a telling name. */
export const user = { email, password, payment: card };
