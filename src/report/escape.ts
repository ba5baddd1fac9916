// Users' text stays text in every format.

/** One line without control characters, which a terminal would obey. */
export function plainText(text: string): string {
  return text.replace(/\s*[\p{Cc}\u2028\u2029]+\s*/gu, " ");
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function escapeMarkdown(text: string): string {
  return plainText(text).replace(/[\\`*_[\]<>|&~$#^]/g, "\\$&");
}

const LATEX: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': "\\texttt{\\char34}",
  "`": "\\texttt{\\char18}",
  // After the \\ that ends a row, [ and * would be read as its arguments.
  "[": "{[}",
  "]": "{]}",
  "*": "{*}",
};

export function escapeLatex(text: string): string {
  return plainText(text).replace(/[\\^~<>|"`[\]*&%$#_{}]/g, (character) => LATEX[character] ?? `\\${character}`);
}

/** A field of text. A spreadsheet would run one that begins with = + - or @, so it gets a leading apostrophe. */
export function escapeCsv(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
