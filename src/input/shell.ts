/** Between single quotes the shell gives no character a meaning, a newline included. */
export function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A word as one would type it: in quotes only if it needs them. */
export function shellWord(word: string): string {
  return /^[\p{L}\p{N}_./,@+=-]+$/u.test(word) ? word : shellQuoted(word);
}
