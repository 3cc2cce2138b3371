// What each failure is given, the way a sign-up or a checkout would give it. Sentry sends the source
// around each frame, so no value is written here in one piece.

export const password = ['Tr0ub4dor', 'horse'].join('-');
export const email = ['ada.l', 'shop.test'].join('@');
export const card = '4242'.repeat(4);

/** Only `password` has a telling name. */
export const user = { email, password, payment: card };

/** No name or form gives these two away, but that the token is long and random. */
export const street = ['12 Mill', 'Lane'].join(' ');
export const botToken = ['AAHdqTcvCH1vGWJx', 'fSeofSAs0K5PALDsaw'].join('-');

export const customer = { ...user, street };
