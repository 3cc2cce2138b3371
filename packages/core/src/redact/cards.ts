import { MASK } from '../model/mask.js';

// 4242424242424242, 4242 4242 4242 4242, 3782-822463-10005. An escape in an address may come first.
const CANDIDATE =
  /(%[\da-f]{2})?(\d{13,}|[2-6]\d{3}([ -])(?:\d{4}\3\d{4}\3\d{4}|\d{6}\3\d{4,5}))/gi;

// The prefixes and lengths of Visa, Mastercard and Mir, Amex, Diners, JCB, and the others from 5 and 6.
const ISSUED =
  /^(?:4\d{15}(?:\d{3})?|2(?:20[0-4]|22[1-9]|2[3-9]\d|[3-6]\d\d|7[01]\d|720)\d{12}|3[47]\d{13}|3[0689]\d{12}|35\d{14}|[56]\d{15}|6[27]\d{15,17})$/;

/** Masks card numbers, by their form and check digit. Timestamps and most ids have neither. */
export function maskCards(text: string): string {
  let masked = '';
  let copied = 0;
  CANDIDATE.lastIndex = 0;
  for (let match; (match = CANDIDATE.exec(text));) {
    const [, escape = '', number = '', separator] = match;
    const start = match.index + escape.length;
    const end = start + number.length;
    if (
      standsAlone(
        escape ? '' : text.slice(Math.max(start - 2, 0), start),
        text.slice(end, end + 2),
      ) &&
      isCard(number)
    ) {
      masked += text.slice(copied, start) + MASK;
      copied = end;
    } else if (separator) CANDIDATE.lastIndex = start + 5; // It may start one group later.
  }
  return masked + text.slice(copied);
}

export function isCard(number: string): boolean {
  const digits = number.replace(/[ -]/g, '');
  if (!ISSUED.test(digits)) return false;
  let sum = 0;
  for (let place = 0; place < digits.length; place++) {
    const value = Number(digits[digits.length - 1 - place]) * (place % 2 ? 2 : 1);
    sum += value > 9 ? value - 9 : value;
  }
  return sum % 10 === 0;
}

/** The digits are not part of a hash or a decimal. */
function standsAlone(before: string, after: string): boolean {
  return !/(?:[\da-f]|\d\.)$/.test(before) && !/^(?:[\da-f]|\.\d)/.test(after);
}
