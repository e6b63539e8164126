const plain = (name: string): string => name.toLowerCase().replace(/[_\s-]/g, '');

/** Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The known name that `name` is probably a misspelling of. */
export function nearMiss(name: string, known: Iterable<string>): string | undefined {
  const typed = plain(name);
  for (const candidate of known) {
    const meant = plain(candidate);
    const allowed = meant.length >= 10 ? 2 : meant.length >= 5 ? 1 : 0;
    if (Math.abs(typed.length - meant.length) <= allowed && editDistance(typed, meant) <= allowed) return candidate;
  }
  return undefined;
}

/** The end of a message about an unknown name: the likely one, or else the choices. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  const near = nearMiss(name, names);
  if (near !== undefined) return `Did you mean "${near}"?`;
  if (names.length === 0) return 'There are none yet.';
  return `Known: ${names.slice(0, 40).join(', ')}${names.length > 40 ? ', …' : ''}.`;
}
