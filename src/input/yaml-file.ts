import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Scalar } from "yaml";
import { decodeText } from "./encoding.js";
import { InputError, refuse } from "./errors.js";
import { displayPath, readSmallFile } from "./files.js";
import { LIMITS } from "./limits.js";
import { namedInputAt } from "./named-inputs.js";
import { type KeyPath, namedPlace, type Place, type Placed, placeFrom } from "./place.js";

/** Reads YAML (or JSON), remembering the line and column of every value. */
export function readYaml(path: string, namedAt?: Place): Placed<unknown> {
  const name = displayPath(path);
  const read = parseYaml(decodeText(readSmallFile(path, namedAt)), name);
  // The user has never seen the lines of a text that a program made.
  return namedInputAt(path) ? { value: read.value, place: namedPlace(name) } : read;
}

export function parseYaml(text: string, name: string): Placed<unknown> {
  const source = text
    .replace(/^\uFEFF/, "")
    .replace(/\r\n?/g, "\n")
    // Text copied from a web page has no-break spaces, in its indentation and after its colons.
    .replace(/^[ \u00a0]*(?:-\u00a0)?(?:[\w.]+:\u00a0)?/gm, (start) => start.replaceAll("\u00a0", " "));
  const lines = new LineCounter();
  const document = parseDocument(source, { lineCounter: lines, prettyErrors: false, merge: true, logLevel: "silent" });
  const position = (index: number): string => {
    const { line, col } = lines.linePos(index);
    return `${name}:${Math.max(line, 1)}:${Math.max(col, 1)}`;
  };
  const fence = document.errors.length > 0 ? source.search(/^```/m) : -1;
  if (fence >= 0)
    throw new InputError(`${position(fence)}  This is a Markdown fence. Remove the lines that begin with \`\`\`.`);
  refuse(
    document.errors.slice(0, 1).map((error) => `${position(error.pos[0])}  ${error.message}. ${remedyFor(error.code)}`),
  );
  const place = placeFrom((path, offset) => position(indexOf(document, source, path, offset)));
  try {
    return { value: document.toJS({ maxAliasCount: LIMITS.yamlAliases }), place };
  } catch (error) {
    throw new InputError(
      `${name}: ${(error as Error).message}. Write the values out; a file may use up to ${LIMITS.yamlAliases} aliases.`,
    );
  }
}

function remedyFor(code: string): string {
  if (code === "DUPLICATE_KEY") return "Remove or rename one of the two.";
  if (code === "TAB_AS_INDENT") return "Indent with spaces.";
  return "Check the indentation, and put single quotes around a formula that begins with a quote or holds a colon.";
}

/** Where the value at `path` stands in the source; for a path that ends early, the nearest key above it. */
function indexOf(document: Document, source: string, path: KeyPath, offset: number | undefined): number {
  let node: unknown = document.contents;
  let index = 0;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
      : undefined;
    const item = isSeq(node) ? node.items[Number(step)] : undefined;
    const start = pair?.key ?? item;
    if (!isNode(start) || !start.range) return index;
    index = start.range[0];
    node = pair ? pair.value : item;
  }
  return offset !== undefined && isScalar(node) ? indexInScalar(node, source, offset) : index;
}

/** Folding and quoting move a character of the value; its rank among the visible characters stays the same. */
function indexInScalar(scalar: Scalar, source: string, offset: number): number {
  const [start, end] = scalar.range ?? [0, 0];
  const isBlock = scalar.type === "BLOCK_FOLDED" || scalar.type === "BLOCK_LITERAL";
  let index = isBlock ? source.indexOf("\n", start) + 1 : scalar.type === "PLAIN" ? start : start + 1;
  for (const character of String(scalar.value)
    .slice(0, offset + 1)
    .replace(/\s/g, "")) {
    const found = source.indexOf(character, index);
    if (found < 0 || found >= end) break;
    index = found + 1;
  }
  return offset >= String(scalar.value).trimEnd().length ? index : Math.max(start, index - 1);
}
