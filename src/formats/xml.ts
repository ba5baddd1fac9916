// Streams the XML of a workbook or codebook through saxen, which never reads a DTD. Namespace prefixes are dropped from tags.
import { StringDecoder } from "node:string_decoder";
import { decode, Parser } from "saxen";
import type { FileFaults } from "./binary/file.js";
import type { ZipMember } from "./containers/zip.js";

/** By name. The values are still escaped. */
export type XmlAttributes = Readonly<Record<string, string | undefined>>;

type XmlPart = Pick<ZipMember, "name" | "unpack">;

export interface XmlVisitor {
  /** Attributes are parsed only on request, and only during this call. */
  open(tag: string, attributes: () => XmlAttributes): void;
  /** `text` is the content of an element that has no children, still escaped. */
  close?(tag: string, text: string): void;
  /** Ends the reading early. */
  isDone?(): boolean;
}

/** A cell holds at most 32,767 characters. */
const MAX_TOKEN_LENGTH = 2 ** 22;
const MAX_DEPTH = 200;

/** Resolves XML's entities, then Excel's own escapes such as `_x000D_`. */
export function unescaped(text: string): string {
  if (!/[&_]/.test(text)) return text;
  return text
    .replace(/&#(x[\da-f]{1,6}|\d{1,7});|&\w+;/gi, (entity, code?: string) =>
      // saxen cuts a character's code to 16 bits.
      code ? String.fromCodePoint(Number(`0${code}`)) : decode(entity),
    )
    .replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

function localName(name: string): string {
  return name.length > 2 ? name.slice(name.indexOf(":") + 1) : name;
}

/** An attribute's unescaped value, whatever its namespace prefix. Empty if it is absent. */
export function attributeText(attributes: XmlAttributes, name: string): string {
  const key = Object.keys(attributes).find((other) => localName(other) === name);
  return unescaped(attributes[key ?? name] ?? "");
}

const TAG_OR_CDATA = /<!\[CDATA\[.*?(?:\]\]>|$)|<[\w:.-]+(?:\s+[^\s=<>]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))+/gs;
const ATTRIBUTE = /(\s[^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g;

/** XML allows spaces around an attribute's `=`, and saxen does not. */
function withTightAttributes(xml: string): string {
  if (!/\s=|=\s/.test(xml)) return xml;
  return xml.replace(TAG_OR_CDATA, (found) => (found[1] === "!" ? found : found.replace(ATTRIBUTE, "$1=$2")));
}

/** A part's text, in pieces that end with a tag where possible: saxen is much slower on a piece joined to a remainder. */
async function* textOf(part: XmlPart): AsyncGenerator<string> {
  let decoder: StringDecoder | undefined;
  let rest: Buffer = Buffer.alloc(0);
  for await (const piece of part.unpack()) {
    decoder ??= new StringDecoder(piece[0] === 0xff ? "utf16le" : "utf8");
    const end = piece.lastIndexOf(">") + 1 || piece.length;
    yield decoder.write(Buffer.concat([rest, piece.subarray(0, end)]));
    rest = piece.subarray(end);
  }
  yield decoder?.end(rest) ?? "";
}

export async function visitXml(file: Pick<FileFaults, "damaged">, part: XmlPart, visitor: XmlVisitor): Promise<void> {
  let text = "";
  let depth = 0;
  let sinceLastTag = 0;
  const parser = new Parser()
    .on("openTag", (name, attributes) => {
      if (++depth > MAX_DEPTH) throw file.damaged(`${part.name} is nested far deeper than such a file can be`);
      text = "";
      sinceLastTag = 0;
      visitor.open(localName(name), attributes);
    })
    .on("closeTag", (name) => {
      depth--;
      visitor.close?.(localName(name), text);
    })
    .on("text", (more) => {
      text += more;
    })
    .on("cdata", (more) => {
      text += more.replaceAll("&", "&amp;");
    })
    .on("warn", (warning) => {
      // saxen would go on without the attribute, which may be a cell's address or type.
      throw file.damaged(`${part.name} has XML that cannot be read (${warning.message})`);
    });
  for await (const xml of textOf(part)) {
    sinceLastTag += xml.length;
    parser.write(withTightAttributes(xml));
    if (visitor.isDone?.()) return;
    if (sinceLastTag > MAX_TOKEN_LENGTH)
      throw file.damaged(`${part.name} has a text far longer than a cell or label can be`);
  }
  parser.end();
}
