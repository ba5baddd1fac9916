// A DDI codebook, as IPUMS delivers it with each extract: where every variable stands in a record, and what it means.
import { decodeText } from "../../input/encoding.js";
import { InputError } from "../../input/errors.js";
import { displayPath } from "../../input/files.js";
import { LIMITS } from "../../input/limits.js";
import { type ByteSource, firstBytes, PIECE_BYTES, streamBytes } from "../containers/source.js";
import { attributeText, unescaped, visitXml, type XmlAttributes } from "../xml.js";

export interface Category {
  /** As the codebook writes it, such as "01". */
  code: string;
  label: string;
  readonly isMissing: boolean;
}

export interface CodebookVariable {
  readonly name: string;
  /** Empty if all records have it. */
  readonly recordTypes: readonly string[];
  label: string;
  isText: boolean;
  impliedDecimals: number;
  /** From `start` up to but not including `end`, counting from 0. NaN if the codebook gives no position. */
  start: number;
  end: number;
  readonly categories: Category[];
  /** Prose about its codes. */
  instructions: string;
}

export interface RecordGroup {
  readonly type: string;
  /** The variable that holds each record's type. */
  readonly typeVariable: string;
  /** The variables that link a record to the one above it. */
  readonly keys: readonly string[];
  label: string;
}

export interface Codebook {
  readonly path: string;
  dataFile: string;
  encoding: string;
  /** Empty in a rectangular extract. */
  readonly groups: RecordGroup[];
  readonly variables: CodebookVariable[];
}

export async function isCodebook(source: ByteSource): Promise<boolean> {
  return /^\s*(<[?!][^>]*>\s*)*<(\w+:)?codeBook\b/.test(decodeText(await firstBytes(source, 4096)));
}

async function textOf(source: ByteSource): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let bytes = 0;
  for await (const piece of streamBytes(source)) {
    pieces.push(piece);
    bytes += piece.length;
    if (bytes > LIMITS.documentBytes) {
      throw new InputError(
        `${displayPath(source.path)} is larger than ${LIMITS.documentBytes / 2 ** 20} MB, the limit for a codebook. Make an extract with fewer variables.`,
      );
    }
  }
  return Buffer.from(decodeText(Buffer.concat(pieces)));
}

const wordsOf = (text: string): string[] => text.split(/\s+/).filter(Boolean);

function addElement(codebook: Codebook, where: string, attributes: XmlAttributes): void {
  const text = (name: string): string => attributeText(attributes, name).trim();
  const number = (name: string): number => (/^\d{1,8}$/.test(text(name)) ? Number(text(name)) : Number.NaN);
  const variable = codebook.variables.at(-1) as CodebookVariable;
  if (where.endsWith("/var")) {
    codebook.variables.push({
      name: text("name") || text("ID"),
      recordTypes: wordsOf(text("rectype")),
      impliedDecimals: text("dcml") === "" ? 0 : number("dcml"),
      ...{ label: "", isText: false, start: Number.NaN, end: Number.NaN, categories: [], instructions: "" },
    });
  } else if (where === "var/location") {
    variable.start = number("StartPos") - 1;
    const [end, width] = [number("EndPos"), number("width")];
    const agrees = Number.isNaN(end + width) || end === variable.start + width;
    variable.end = agrees ? end || variable.start + width : Number.NaN;
  } else if (where === "var/varFormat") {
    variable.isText = text("type") === "character";
  } else if (where === "var/catgry") {
    variable.categories.push({ code: "", label: "", isMissing: text("missing") === "Y" });
  } else if (where === "fileStrc/recGrp") {
    codebook.groups.push({
      type: text("rectype"),
      typeVariable: text("recidvar"),
      keys: wordsOf(text("keyvar")),
      label: "",
    });
  } else if (where === "fileTxt/fileType") {
    codebook.encoding = text("charset");
  }
}

function addText(codebook: Codebook, where: string, text: string): void {
  const variable = codebook.variables.at(-1);
  const [category, group] = [variable?.categories.at(-1), codebook.groups.at(-1)];
  const line = text.replace(/\s+/g, " ").trim();
  if (where === "fileTxt/fileName") codebook.dataFile = line;
  else if (group && where === "recGrp/labl") group.label = line;
  else if (variable && where === "var/labl") variable.label = line;
  else if (variable && where === "var/codInstr") variable.instructions = text;
  else if (category && where === "catgry/catValu") category.code = line;
  else if (category && where === "catgry/labl") category.label = line;
}

export async function readCodebook(source: ByteSource): Promise<Codebook> {
  const damaged = (sign: string): InputError =>
    new InputError(`${displayPath(source.path)}: This codebook is truncated or corrupt: ${sign}. Download it again.`);
  const xml = await textOf(source);
  async function* unpack(): AsyncGenerator<Buffer> {
    for (let at = 0; at < xml.length; at += PIECE_BYTES) yield xml.subarray(at, at + PIECE_BYTES);
  }
  const codebook: Codebook = { path: source.path, dataFile: "", encoding: "", groups: [], variables: [] };
  const open: string[] = [];
  const where = (): string => open.slice(-2).join("/");
  try {
    await visitXml(
      { damaged },
      { name: "it", unpack },
      {
        open(tag, attributes): void {
          open.push(tag);
          addElement(codebook, where(), attributes());
        },
        close(_, text): void {
          addText(codebook, where(), unescaped(text));
          open.pop();
        },
      },
    );
  } catch (error) {
    throw error instanceof InputError ? error : damaged(`its XML cannot be read (${(error as Error).message})`);
  }
  if (open.length > 0) throw damaged(`it ends inside <${open.at(-1)}>`);
  if (codebook.variables.length === 0) throw damaged("it describes no variables");
  const faulty = codebook.variables.find(({ name, impliedDecimals }) => name === "" || !(impliedDecimals <= 22));
  if (faulty)
    throw damaged(faulty.name ? `"${faulty.name}" has no valid number of decimals` : "a variable has no name");
  return codebook;
}
