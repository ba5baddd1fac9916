/** Edit distance in which swapping two neighbours counts once. */
function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], twoBack[j - 2] + 1);
    }
    twoBack = previous;
    previous = row;
  }
  return previous[b.length];
}

/** The known name that `typed` most likely stands for, if any is near. */
export function nearestName(typed: string, known: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = Math.max(1, Math.min(4, Math.floor((typed.length + 1) / 3))) + 1;
  for (const name of known) {
    if (name === typed || Math.abs(name.length - typed.length) >= least) continue;
    const distance = editDistance(typed.toLowerCase(), name.toLowerCase());
    if (distance < least) [nearest, least] = [name, distance];
  }
  return nearest;
}

/** `Did you mean "education"?`, or else the first of the names to choose from. */
export function suggest(typed: string, known: Iterable<string>): string {
  const names = [...new Set(known)];
  const nearest = nearestName(typed, names);
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  return names.length === 0 ? "There are none to choose from." : `Choose from: ${listSome(names, 30)}.`;
}

/** `12, 40, 77 and 5 more` */
export function listSome(items: readonly (string | number)[], most = 8): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most ? `${shown} and ${(items.length - most).toLocaleString("en-US")} more` : shown;
}

/** `row 12`, or `rows 12, 40, 77`. Rows count from 1, not counting a header. */
export function listRows(rows: readonly number[]): string {
  return `${rows.length === 1 ? "row" : "rows"} ${listSome(rows)}`;
}

/** `1 household`, `1,649 households` */
export function count(n: number, noun: string, plural = `${noun}s`): string {
  return `${n.toLocaleString("en-US")} ${n === 1 ? noun : plural}`;
}
