const GROUPS = ['$1', '$2', '$3', '$4', '$5', '$6', '$7', '$8', '$9'] as const;

/** Matching a longer text again would itself hold up the app. */
const MAX_INPUT = 1_000_000;

/**
 * Runs `work`, and leaves `RegExp.$1` and its kin as they were. An interrupt can come between the app's
 * match and its reading of those. They cannot be assigned, so a match with the same parts is made.
 */
export function keepingLastMatch(work: () => void): void {
  const { input, leftContext, lastMatch } = RegExp;
  if (input.length > MAX_INPUT) return work();
  const groups = GROUPS.map((name) => RegExp[name]);
  try {
    work();
  } finally {
    while (groups.at(-1) === '') groups.pop();
    const captures = groups.map((text) => `(?=[^]{${input.indexOf(text)}}([^]{${text.length}}))`);
    const fromStart = `(?<=^${captures.join('')}[^]{${leftContext.length}})`;
    const pattern = new RegExp(`${fromStart}[^]{${lastMatch.length}}`, 'y');
    pattern.lastIndex = leftContext.length;
    pattern.test(input);
  }
}
