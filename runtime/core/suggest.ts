function editDistance(a: string, b: string): number {
  let older = [] as number[];
  let old = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped =
        i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
          ? older[j - 2]! + 1
          : Infinity;
      row.push(
        Math.min(
          old[j]! + 1,
          row[j - 1]! + 1,
          old[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
          swapped,
        ),
      );
    }
    [older, old] = [old, row];
  }
  return old[b.length]!;
}

/** "Did you mean …?" for the nearest known word, if one is near enough to be a typo. */
export function didYouMean(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let allowed = word.length > 60 ? -1 : Math.min(3, Math.floor((word.length + 1) / 3));
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) > allowed) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance <= allowed) [best, allowed] = [candidate, distance - 1];
  }
  return best === undefined ? undefined : `Did you mean \`${best}\`?`;
}

/** A list of names for a message, cut short if it is long. */
export function listed(names: readonly string[], most = 20): string {
  return (
    names.slice(0, most).join(", ") +
    (names.length > most ? ` and ${names.length - most} more` : "")
  );
}
