// What a word looks like: something that a person wrote, or something that a machine drew at random.

const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;

// Random text changes between small letters, capitals and digits at every other character.
const CHANGE = /[a-z](?=[A-Z\d])|[A-Z](?=\d|[A-Z][a-z])|\d(?=[A-Za-z])/g;

/** Whether a word changes its kind of character far more often than a name such as `createOrderV2` does. */
export function isRandom(word: string): boolean {
  return (word.match(CHANGE)?.length ?? 0) > Math.max(word.length / 4, 2);
}

/**
 * Whether a word is long and random enough to open something. The usual ids are shorter, or say what
 * they are: a UUID, an ObjectId, a ULID, a Nano ID, `pi_3MtwBwLkdIwHu7ix28a3tqPa`, `0x52908400098527886e0f…`.
 */
export function isToken(text: string): boolean {
  const word = text.replace(UUID, '');
  if (word.length < 22 || /^(?:0x|(?!tok|key|sk|pat)[a-z]{2,8}_[A-Za-z\d]{1,28}$)/.test(word))
    return false;
  const unbroken = word.match(/[A-Za-z\d]{30,}/g) ?? [];
  return (
    unbroken.some((run) => /\d[A-Za-z]|[A-Za-z]\d/.test(run)) ||
    (/[a-z]/.test(word) && /[A-Z]/.test(word) && isRandom(word))
  );
}
