import { MASK } from '../model/mask.js';

// Each pattern either consumes what it scans or looks a bounded way ahead, so all run in linear time.
// Group 1, where there is one, is the part that stays readable.
const PATTERNS: readonly RegExp[] = [
  // -----BEGIN RSA PRIVATE KEY-----, up to its end or the end of the text
  /(-----BEGIN [A-Z ]{0,32}PRIVATE KEY[A-Z ]{0,8}-----)[^]*?(?=-----END|$)/g,
  // postgres://app:pw@db/main, but not http://localhost:3000/@vite/client
  /(:\/\/[^\s:/[]{0,128}:)(?!\s|\d{1,5}(?:[/\s]|:\d|\?\w+=))(?:[^\s/]{1,256}|[^\n@]{1,256})(?=@)/g,
  // the same inside another address: postgres%3A%2F%2Fapp%3Apw%40db
  /(%3A%2F%2F(?:[\w.~-]|%2540){0,128}%3A)(?!\d{1,5}%2F)[\w.~%!*-]{1,256}?(?=%40)/gi,
  // app:pw@tcp(db:3306)/main, jdbc:oracle:thin:app/pw@db
  /(\b\w{1,64}:)[^\s@]{1,256}(?=@(?:tcp|unix)\()|(:oracle:\w{1,8}:\w{1,64}\/)[^\s@]+/g,
  // https://ghtoken0123456789@github.com
  /(:\/\/)[\w%~-]{16,256}(?=(?::[^\s/@]{0,256})?@)/g,
  // ?key=…&sig=…, whose names are secret only in an address
  /([?&#](?:key|sig|sid|ticket|code(?==[^\s&]{8}))=)[^\s&#"'`]+/gi,
  // Bearer abc, but not "Bearer token is missing"
  /(\bBearer[ \t]{1,4}(?:token[ \t](?=[a-z]{0,64}\d))?)(?!(?:tokens?|credentials?|auth[a-z]*|scheme|header|realm|error|prefix|format|is|or|and)(?![\w~+/-]|\.\w))[\w.~+/=%:|-]+/gi,
  // Basic dXNlcjpwdw==, but not "Basic authentication failed"
  /(\b(?:[Bb]asic|BASIC) )(?![A-Z]?[a-z]+\b(?![+=]))[A-Za-z\d+/]{8,}=*/g,
  // a JWT, or any other JSON in base64
  /()\beyJ[\w-]{8,}(?:\.[\w-]+){0,4}/g,
  // the keys of Stripe, OpenAI, GitHub, GitLab, Slack, Google, SendGrid, Sentry, npm and AWS
  /()\b(?:(?:[sr]k_(?:live|test)_|whsec_|gh[opsur]_|github_pat_|glpat-|xox[a-z]-|AIza|ya29\.|sntry[su]_)[\w.+/=-]{8,}|(?:sk-|SG\.)[\w.-]{20,}|npm_[A-Za-z\d]{30,}|A[KS]IA[A-Z\d]{16})/g,
  // https://hooks.slack.com/services/T0/B0/secret
  /(hooks\.slack\.com\/services\/|\/api\/webhooks\/\d+\/)[\w/-]+/g,
  // mysql -psecret, sshpass -p secret, docker login -p secret
  /(\b(?:(?:mysql|mariadb)[^\n]{0,200}? -p|(?:sshpass|docker login|mongosh)[^\n]{0,200}? -p ?|redis-cli[^\n]{0,200}? -a ))(?:"[^"]*"|'[^']*'|\S+)/g,
  // curl -u app:secret, but not docker run -u 1000:1000
  /(\s(?:-u ?|--user[ =])["']?(?!\d+:\d+\s)[^\s:]{1,128}:)[^\s"']+/g,
  // Postgres: "Failing row contains (…)." and "Key (email)=(…) already exists."
  /(Failing row contains \()[^]+?(?=\)\.(?:["'`\\\n]|$)|$)|(\bKey \([^=]{1,200}\)=\()[^]+?(?=\) (?:already|is|conflicts) |$)/g,
  // Redis: "unknown command 'x', with args beginning with: 'a' 'b'", and Upstash: ', command was: ["set","a"]'
  /(with args beginning with: |, command was: \["\w{1,32}",)[^\n]+/g,
  // "Failed query: select …\nparams: ada@shop.test,hunter2"
  /(\n[ \t]{0,8}(?:params|parameters|bindings): ?)[^]+|( -- PARAMETERS: )[^\n]+/gi,
];

/** Masks the secrets that can be told by their form alone, and tells `note` of each. */
export function maskByForm(text: string, note?: (secret: string) => void): string {
  const mask = (match: string, first?: string, second?: string): string => {
    const kept = first ?? second ?? '';
    note?.(match.slice(kept.length));
    return kept + MASK;
  };
  // Most patterns match nothing, and `search` says so sooner than `replace`.
  return PATTERNS.reduce(
    (masked, pattern) => (masked.search(pattern) < 0 ? masked : masked.replace(pattern, mask)),
    text,
  );
}
