// The parts of a workbook that its sheets share: their list, the texts, and the number formats.
import { posix } from "node:path";
import { unescape as unescapeUri } from "node:querystring";
import { LIMITS } from "../../input/limits.js";
import { count } from "../../input/phrases.js";
import type { DateScale } from "../binary/dates.js";
import type { BinaryFile } from "../binary/file.js";
import { listZipMembers, type ZipMember } from "../containers/zip.js";
import { attributeText, unescaped, visitXml, type XmlAttributes } from "../xml.js";

export interface Worksheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly entry: ZipMember;
}

export interface Workbook {
  readonly sheets: readonly Worksheet[];
  readonly texts: readonly string[];
  /** By a cell's style. Only its format tells a date from a number. */
  readonly dateScales: readonly (DateScale | undefined)[];
  /** The writer left it to Excel to compute the formulas, and may have stored 0 for each. */
  readonly isUncalculated: boolean;
}

interface Part {
  readonly id: string;
  readonly kind: string;
  readonly entry?: ZipMember;
}

/** Excel allows 65,490 styles, and has fewer parts. */
const MAX_PARTS = 1_000_000;
const DAY_OF_1900_SYSTEM = -25_569;
export const DAY_OF_1904_SYSTEM = -24_107;

const isSet = (attributes: XmlAttributes, name: string): boolean =>
  ["1", "true"].includes(attributeText(attributes, name));

/** The parts that `owner` refers to. A target is a URI, relative to the owner's folder or to the archive's root. */
async function partsOf(file: BinaryFile, entries: ReadonlyMap<string, ZipMember>, owner: string): Promise<Part[]> {
  const folder = posix.dirname(owner);
  const list = entries.get(posix.join(folder, "_rels", `${posix.basename(owner)}.rels`).toLowerCase());
  const parts: Part[] = [];
  if (!list) return parts;
  await visitXml(file, list, {
    open(tag: string, attributes: () => XmlAttributes): void {
      if (tag !== "Relationship") return;
      const target = attributeText(attributes(), "Target").replaceAll("\\", "/");
      const path = posix.resolve("/", folder, target).slice(1).toLowerCase();
      const kind = posix.basename(attributeText(attributes(), "Type"));
      parts.push({
        id: attributeText(attributes(), "Id"),
        kind,
        entry: entries.get(path) ?? entries.get(unescapeUri(path).toLowerCase()),
      });
      if (parts.length > MAX_PARTS) throw file.damaged("it lists more parts than a workbook can have");
    },
  });
  return parts;
}

async function readTexts(file: BinaryFile, entry: ZipMember): Promise<string[]> {
  const texts: string[] = [];
  let isPhonetic = false;
  await visitXml(file, entry, {
    open(tag: string): void {
      if (tag === "si" && texts.push("") > LIMITS.distinctTexts) {
        throw file.fault(
          `The workbook has more than ${count(LIMITS.distinctTexts, "text")}, the limit. Save it as CSV.`,
        );
      }
      if (tag === "rPh") isPhonetic = true;
    },
    close(tag: string, text: string): void {
      if (tag === "t" && !isPhonetic) texts[texts.length - 1] += unescaped(text);
      if (tag === "rPh") isPhonetic = false;
    },
  });
  return texts;
}

/** Formats below 164 are built in; 27 to 36 and 50 to 58 are those of East Asia. */
function builtInDateKind(id: number): DateScale["kind"] | undefined {
  const within = (low: number, high: number): boolean => id >= low && id <= high;
  if (within(18, 21) || within(32, 33) || within(45, 47)) return "time";
  if (within(14, 17) || within(27, 36) || within(50, 58)) return "date";
  return id === 22 ? "datetime" : undefined;
}

function customDateKind(code: string): DateScale["kind"] | undefined {
  const bare = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General|AM\/PM/gi, "");
  // Some writers leave a currency unquoted, as in `0.00 USD`.
  if (/[#?]|(?<!s\.0*)0/i.test(bare)) return undefined;
  if (/[hs]/i.test(bare)) return /[yd]/i.test(bare) ? "datetime" : "time";
  return /[ymd]/i.test(bare) ? "date" : undefined;
}

async function readDateScales(
  file: BinaryFile,
  entry: ZipMember,
  epochDay: number,
): Promise<(DateScale | undefined)[]> {
  const codes = new Map<number, string>();
  const dateScales: (DateScale | undefined)[] = [];
  let section = "";
  await visitXml(file, entry, {
    open(tag: string, attributes: () => XmlAttributes): void {
      if (["numFmts", "cellStyleXfs", "cellXfs", "dxfs"].includes(tag)) section = tag;
      if (tag !== "numFmt" && tag !== "xf") return;
      const id = Number(attributeText(attributes(), "numFmtId"));
      if (section === "numFmts") codes.set(id, attributeText(attributes(), "formatCode"));
      if (section !== "cellXfs") return;
      const code = codes.get(id);
      const kind = code === undefined ? builtInDateKind(id) : customDateKind(code);
      dateScales.push(kind && { kind, unitsPerDay: 1, epochDay });
      if (dateScales.length > MAX_PARTS) throw file.damaged("it has more styles than a workbook can have");
    },
  });
  return dateScales;
}

export async function readWorkbook(file: BinaryFile): Promise<Workbook> {
  const entries = new Map(
    (await listZipMembers(file, LIMITS.statedAllowance)).map((member) => [member.name.toLowerCase(), member]),
  );
  const named = (await partsOf(file, entries, "")).find(({ kind }) => kind === "officeDocument")?.entry;
  const main = named ?? entries.get("xl/workbook.xml");
  if (!main || /\.bin$/i.test(main.name)) {
    throw file.fault(
      "This is no .xlsx workbook, or an archive inside another. Unpack it, and name the survey file inside. If it is an .ods or .xlsb workbook, save it as .xlsx.",
    );
  }
  const parts = await partsOf(file, entries, main.name);
  const partById = new Map(parts.map((part) => [part.id, part]));
  const sheets: Worksheet[] = [];
  let epochDay = DAY_OF_1900_SYSTEM;
  let isUncalculated = false;
  await visitXml(file, main, {
    open(tag: string, attributes: () => XmlAttributes): void {
      if (tag === "workbookPr" && isSet(attributes(), "date1904")) epochDay = DAY_OF_1904_SYSTEM;
      if (tag === "calcPr") isUncalculated = isSet(attributes(), "fullCalcOnLoad");
      if (tag !== "sheet") return;
      const [name, id] = [attributeText(attributes(), "name"), attributeText(attributes(), "id")];
      const entry = partById.get(id)?.entry;
      if (!entry) throw file.damaged(`the sheet "${name}" is missing`);
      partById.delete(id);
      sheets.push({ name, isHidden: /hidden/i.test(attributeText(attributes(), "state")), entry });
    },
  });
  if (sheets.length === 0) throw file.fault("This Office document has no sheets. Name a workbook.");
  const [texts, styles] = ["sharedStrings", "styles"].map((kind) => parts.find((part) => part.kind === kind)?.entry);
  return {
    sheets,
    texts: texts ? await readTexts(file, texts) : [],
    dateScales: styles ? await readDateScales(file, styles, epochDay) : [],
    isUncalculated,
  };
}
