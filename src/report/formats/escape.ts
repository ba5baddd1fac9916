// Users' text stays text in every format.

/** One line without control characters, which a terminal would obey. */
export function plainText(text: string): string {
  return text.replace(/\s*[\p{Cc}\u2028\u2029]+\s*/gu, " ");
}

/** One line without the characters that XML forbids. */
export function xmlText(text: string): string {
  return plainText(text).replace(/[\p{Cs}\uFFFE\uFFFF]/gu, "");
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function escapeMarkdown(text: string): string {
  return plainText(text).replace(/[\\`*_[\]<>|&~$#^]/g, "\\$&");
}

/** Pairs of a character and what stands for it, from a list such as `α alpha β beta`. */
function pairsOf(list: string, write: (name: string) => string): [string, string][] {
  return [...list.matchAll(/(\S+)\s+(\S+)/g)].map(([, character, name]) => [character, write(name)]);
}

/** The default font encoding lacks some European letters. */
const inT1 = (name: string): string => `{\\fontencoding{T1}\\selectfont\\${name}}`;

const LATEX: ReadonlyMap<string, string> = new Map([
  ...[..."&%$#_{}"].map((character): [string, string] => [character, `\\${character}`]),
  // After the \\ that ends a row, [ and * would be read as its arguments.
  ...[..."[]*"].map((character): [string, string] => [character, `{${character}}`]),
  ['"', "\\texttt{\\char34}"],
  ...pairsOf(
    `\\ textbackslash ^ textasciicircum ~ textasciitilde < textless > textgreater | textbar \` \`
     ß ss æ ae Æ AE ø o Ø O œ oe Œ OE ł l Ł L ı i £ pounds € texteuro ¥ textyen ¢ textcent § S ¶ P † dag ‡ ddag
     © copyright ® textregistered ™ texttrademark ‰ textperthousand
     ½ textonehalf ¼ textonequarter ¾ textthreequarters … ldots – textendash — textemdash
     ‘ textquoteleft ’ textquoteright “ textquotedblleft ” textquotedblright ¡ textexclamdown ¿ textquestiondown`,
    (name) => `\\${name}{}`,
  ),
  ...pairsOf(
    `α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota κ kappa λ lambda
     μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega
     Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega
     ≤ leq ≥ geq ≠ neq ≈ approx ± pm × times ÷ div · cdot • bullet → rightarrow ← leftarrow ∞ infty √ surd
     ∂ partial ∑ Sigma ∈ in ℓ ell`,
    (name) => `$\\${name}$`,
  ),
  ...pairsOf("Α A Β B Ε E Ζ Z Η H Ι I Κ K Μ M Ν N Ο O ο o Ρ P Τ T Χ X − $-$ ′ $'$ ° $^\\circ$ ⁄ /", String),
  ...pairsOf("ð dh Ð DH þ th Þ TH đ dj Đ DJ ŋ ng Ŋ NG « guillemotleft » guillemotright „ quotedblbase", inT1),
  ...pairsOf("ą k{a} Ą k{A} ę k{e} Ę k{E} į k{i} Į k{I} ų k{u} Ų k{U}", inT1),
  ...[..."⁰¹²³⁴⁵⁶⁷⁸⁹"].map((character, digit): [string, string] => [character, `$^${digit}$`]),
  ...[..."₀₁₂₃₄₅₆₇₈₉"].map((character, digit): [string, string] => [character, `$_${digit}$`]),
]);

/** The accents that LaTeX's default fonts have, by combining character. */
const ACCENTS: ReadonlyMap<string, string> = new Map(
  pairsOf(
    "\u0300 ` \u0301 ' \u0302 ^ \u0303 ~ \u0304 = \u0306 u \u0307 . \u0308 \" \u030a r \u030b H \u030c v \u0323 d \u0326 c \u0327 c",
    String,
  ),
);

/** One character with its accents, in commands that need no package; undefined if there are none for it. */
function spelled(character: string): string | undefined {
  const [base, ...marks] = character.normalize("NFD");
  const letter = LATEX.get(base) ?? (base <= "~" ? base : undefined);
  if (letter === undefined || marks.some((mark) => !ACCENTS.has(mark))) return LATEX.get(character);
  if (marks.includes("\u0301") && letter.startsWith("$")) return `$\\acute{${letter.slice(1, -1)}}$`;
  return marks.reduce((inner, mark) => `\\${ACCENTS.get(mark)}{${inner}}`, letter);
}

/**
 * What pdfLaTeX cannot set without a package, such as Cyrillic, goes as it is to XeLaTeX and LuaLaTeX.
 * pdfLaTeX gets the bare letter or the code point, since a table must always compile.
 */
function unspelled(character: string): string {
  const code = (character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, "0");
  const [base, ...marks] = character.normalize("NFD");
  const standIn = marks.length > 0 && /[a-z]/i.test(base) ? base : `{[}U+${code}{]}`;
  return `\\ifdefined\\Umathcode{}${character}\\else{}${standIn}\\fi{}`;
}

export function escapeLatex(text: string): string {
  return plainText(text)
    .replace(/\p{Zs}/gu, " ")
    .replace(/\p{Cf}/gu, "")
    .replace(/\P{M}\p{M}*|\p{M}+/gu, (character) => spelled(character) ?? unspelled(character))
    .replace(/([-'])(?=\1)/g, "$1{}");
}

/** A field of text. A spreadsheet would run one that begins with = + - or @, so it gets a leading apostrophe. */
export function escapeCsv(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
