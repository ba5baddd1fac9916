// YAML with comments. Whatever a survey's names and labels hold, values stay values and comments stay comments.
import { relative, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Document, isMap, isNode, isPair, type Node, type Pair, visit } from "yaml";
import type { KeyPath } from "../input/place.js";

/** The sentences that stand above the key at a path. Empty ones are passed over. */
export type Comment = readonly [path: KeyPath, ...sentences: (string | false | undefined)[]];

export interface Commented<Value extends object = object> {
  readonly heading: readonly string[];
  readonly value: Value;
  readonly comments: readonly Comment[];
}

const WIDTH = 100;

function commentText(paragraphs: readonly string[]): string {
  const lines = paragraphs.flatMap((paragraph) => {
    const oneLine = paragraph.replace(/[\s\p{Cc}\uFFFE\uFFFF]+/gu, " ").trim();
    return oneLine.match(new RegExp(`\\S.{0,${WIDTH}}(?= |$)|\\S+`, "gu")) ?? [];
  });
  return lines.map((line) => ` ${line}`).join("\n");
}

/** The way from a folder to a file, with the slashes that every system reads. */
export function pathFrom(folder: string, file: string): string {
  return relative(folder, file).replaceAll(sep, "/");
}

/** The installed copy of a format's JSON Schema, as an editor finds it from `folder`. */
function jsonSchemaOf(format: string, folder: string): string {
  const file = fileURLToPath(new URL(`../../data-schemas/${format}.schema.json`, import.meta.url));
  const near = pathFrom(folder, file);
  return near.length < file.length && /^[\w./@-]+$/.test(near) ? near : pathToFileURL(file).href;
}

/** A file's first line, which gives editors its format. */
export function schemaLine(format: "spec" | "tax" | "survey", folder: string): string {
  return `# yaml-language-server: $schema=${jsonSchemaOf(format, folder)}`;
}

function pairAt(document: Document, path: KeyPath): Pair | undefined {
  const parent = path.length > 1 ? document.getIn(path.slice(0, -1), true) : document.contents;
  return isMap(parent) ? parent.items.find(({ key }) => String(key) === path.at(-1)) : undefined;
}

/** `folder` is where the file will stand. A comment on a key that the value lacks is dropped. */
export function yamlOf(
  { heading, value, comments }: Commented,
  format: "spec" | "tax" | "survey",
  folder: string,
): string {
  const document = new Document(value, { aliasDuplicateObjects: false, compat: "yaml-1.1" });
  visit(document, {
    Seq(_, list): void {
      list.flow = true;
    },
    Map(_, map, above): void {
      // A parameter's bounds read best on its own line.
      const isSetting =
        format === "spec" && above.length === 5 && isPair(above[2]) && String(above[2].key) === "parameters";
      // So do a segment's start values, and the keys of its workers that have only a few.
      const key = String((above.at(-1) as Pair).key);
      const isShort = format === "spec" && above.length > 5 && String((above[2] as Pair).key) === "segments";
      const isInline = isShort && (["parameters", "offers", "impute_wage"].includes(key) || map.has("fixed"));
      map.flow = isSetting || isInline || map.items.length === 0;
    },
  });
  for (const [path, ...sentences] of comments) {
    const key: unknown = pairAt(document, path)?.key;
    const text = commentText([sentences.filter(Boolean).join(" ")]);
    if (!isNode(key) || text === "") continue;
    (key as Node).commentBefore = [key.commentBefore ?? [], text].flat().join("\n");
  }
  // An empty line sets off each block of the top level.
  const blocks = isMap(document.contents) ? document.contents.items.slice(1) : [];
  for (const { key } of blocks) if (isNode(key)) key.spaceBefore = true;
  const top = commentText(heading).replace(/^/gm, "#");
  const body = document.toString({ lineWidth: 0, flowCollectionPadding: false, blockQuote: "segments" in value });
  return `${schemaLine(format, folder)}\n${top}\n${body}`;
}

/** A number in a comment, to three digits or to the unit. */
export function figure(value: number): string {
  return value.toLocaleString(
    "en-US",
    Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  );
}
