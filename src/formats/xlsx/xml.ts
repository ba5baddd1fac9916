// As much of XML as workbooks use, read as a stream. Namespace prefixes are dropped, and DTDs are never read.
import { StringDecoder } from "node:string_decoder";
import type { BinaryFile } from "../binary/file.js";
import { unzip, type ZipEntry } from "./zip.js";

export interface XmlVisitor {
  /** `text` is what follows the tag, up to the next, still escaped. */
  open(tag: string, attributes: string, text: string): void;
  close?(tag: string): void;
  /** Ends the reading early. */
  isDone?(): boolean;
}

/** A cell holds at most 32,767 characters. */
const LONGEST_TOKEN = 2 ** 22;
const TAG = /<(\/?)(?:[\w.-]{1,40}:)?([\w.-]{1,40})((?:"[^"<]*"|'[^'<]*'|[^<>"'])*)>([^<]*)/g;
const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Resolves XML's entities, then Excel's own `_x000D_`. */
export function unescaped(text: string): string {
  return text
    .replace(/&(?:(amp|lt|gt|quot|apos)|#(x[\da-fA-F]{1,6}|\d{1,7}));/g, (_, name?: string, code?: string) =>
      name ? ENTITIES[name] : String.fromCodePoint(Number(`0${code}`)),
    )
    .replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** A function that finds this attribute among a tag's. */
export function attribute(name: string): (attributes: string) => string | undefined {
  const pattern = new RegExp(`[\\s:]${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`);
  return (attributes) => {
    const match = pattern.exec(attributes);
    return match ? (match[1] ?? match[2]) : undefined;
  };
}

/** Rewrites each complete CDATA section as escaped text. */
function withoutCdata(xml: string): string {
  const parts: string[] = [];
  let from = 0;
  for (let start = xml.indexOf("<![CDATA["); start >= 0; start = xml.indexOf("<![CDATA[", from)) {
    const end = xml.indexOf("]]>", start);
    if (end < 0) break;
    parts.push(
      xml.slice(from, start),
      xml
        .slice(start + 9, end)
        .replaceAll("&", "&amp;")
        .replaceAll("<", "&lt;"),
    );
    from = end + 3;
  }
  return parts.join("") + xml.slice(from);
}

function visitTags(xml: string, visitor: XmlVisitor): void {
  for (const match of xml.matchAll(TAG)) {
    const isEmpty = match[3].endsWith("/");
    if (!match[1]) visitor.open(match[2], match[3], isEmpty ? "" : match[4]);
    if (match[1] || isEmpty) visitor.close?.(match[2]);
  }
}

export async function visitXml(file: BinaryFile, entry: ZipEntry, visitor: XmlVisitor): Promise<void> {
  let decoder: StringDecoder | undefined;
  let pending = "";
  for await (const piece of unzip(file, entry)) {
    decoder ??= new StringDecoder(piece[0] === 0xff ? "utf16le" : "utf8");
    const xml = withoutCdata(pending + decoder.write(piece));
    const unclosed = xml.indexOf("<![CDATA[");
    // The last tag waits for the next piece, since its text may go on there.
    const cut = Math.max(0, xml.lastIndexOf("<", unclosed < 0 ? xml.length : unclosed - 1));
    const safe = "<![CDATA[".startsWith(xml.slice(cut)) ? Math.max(0, xml.lastIndexOf("<", cut - 1)) : cut;
    visitTags(xml.slice(0, safe), visitor);
    if (visitor.isDone?.()) return;
    pending = xml.slice(safe);
    if (pending.length > LONGEST_TOKEN) throw file.damaged(`${entry.name} has a text far longer than a cell can be`);
  }
  visitTags(pending, visitor);
}
