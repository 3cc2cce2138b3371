import { MASK } from '../model/mask.js';

/** A statement that is longer is cut anyway. */
const MAX_STATEMENT = 16_384;

// Each alternative runs to its closing mark or to the end, so the text is read once.
const SKIPPED = /--[^\n]*|\/\*[^]*?(?:\*\/|$)|`[^`]*`?|\b(?:limit|offset) \d+|[a-z_$][\w$]*/;
const NUMBER = /\d[\d.]{2,}/;
const ESCAPING = /'(?:\\[^]|''|[^'\\])*'?/;
const STANDARD = /'(?:''|[^'])*'?|\$(\w{0,32})\$[^]*?(?:\$\1\$|$)/;
const DOUBLE = /"(?:\\[^]|""|[^"\\])*"?/;

// In MySQL a backslash escapes, and double quotes hold a string. Elsewhere they hold a name.
const MYSQL = /* @__PURE__ */ tokens(ESCAPING, DOUBLE, SKIPPED, NUMBER);
const OTHERS = /* @__PURE__ */ tokens(
  STANDARD,
  /\bE'(?:\\[^]|''|[^'\\])*'?/,
  DOUBLE,
  SKIPPED,
  NUMBER,
);

/** A statement with its strings and longer numbers masked, and those strings. */
export function readStatement(
  sql: string,
  isMysql: boolean,
): { masked: string; literals: string[] } {
  const literals: string[] = [];
  const masked = sql.slice(0, MAX_STATEMENT).replace(isMysql ? MYSQL : OTHERS, (token) => {
    if (/^[\d.]+$/.test(token)) return MASK;
    const quote = (isMysql ? /^['"]/ : /^E?'|^\$\w*\$/i).exec(token)?.[0];
    if (!quote) return token;
    literals.push(
      token.slice(quote.length, -quote.replace(/^E/i, '').length).replace(/\\(.)|'(')/g, '$1$2'),
    );
    return `'${MASK}'`;
  });
  return { masked, literals };
}

function tokens(...patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join('|'), 'gi');
}
