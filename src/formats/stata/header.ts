// What precedes the data of a .dta file. Formats 108 to 115 have bare fields; 117 to 119 wrap the same fields in tags.
import { checkColumnCount } from "../binary/contents.js";
import type { BinaryFile } from "../binary/file.js";
import { type TextFieldDecoder, textFieldDecoder } from "../binary/strings.js";

export type Storage = "byte" | "int" | "long" | "float" | "double" | "str" | "strL";

export interface StataVariable {
  readonly name: string;
  readonly label: string;
  readonly storage: Storage;
  readonly offset: number;
  readonly width: number;
  readonly displayFormat: string;
  readonly labelSet: string;
}

export interface StataHeader {
  readonly release: number;
  /** How many of an integer type's largest values stand for missing: `.` alone, or from format 113 `.a` to `.z` too. */
  readonly missingCodes: number;
  readonly isTagged: boolean;
  /** Where the rows begin. */
  readonly start: number;
  readonly rows: number;
  readonly rowBytes: number;
  readonly nameBytes: number;
  readonly variables: readonly StataVariable[];
  readonly strings: TextFieldDecoder;
}

const NUMBER_TYPES = [
  ["byte", 1],
  ["int", 2],
  ["long", 4],
  ["float", 4],
  ["double", 8],
] as const;

function storageOf(file: BinaryFile, code: number, release: number): readonly [Storage, number] {
  const isTagged = release >= 117;
  // Up to format 110, a number's type is a letter, and a string's is 127 plus its width.
  const hasLetters = release <= 110;
  if (hasLetters && code > 127) return ["str", code - 127];
  if (!hasLetters && code >= 1 && code <= (isTagged ? 2045 : 244)) return ["str", code];
  if (code === 32768) return ["strL", 8];
  const type =
    NUMBER_TYPES[hasLetters ? "bilfd".indexOf(String.fromCharCode(code)) : isTagged ? 65530 - code : code - 251];
  if (!type) throw file.damaged(`a variable has the unknown type ${code}`);
  return type;
}

function unsupported(file: BinaryFile, release: number): Error {
  if (!(release >= 102 && release < 200)) return file.damaged("it states no format version");
  return file.fault(
    `This is Stata format ${release}; formats 108 to 119 can be read. Convert it: in Stata, with saveold FILE, version(14); or in R, with haven::write_dta(haven::read_dta("in.dta"), "out.dta").`,
  );
}

interface FileSummary {
  readonly release: number;
  readonly columns: number;
  readonly rows: number;
}

function readUntaggedSummary(file: BinaryFile): FileSummary {
  const [release, byteOrder] = file.bytes(4);
  if (![108, 110, 111, 113, 114, 115].includes(release)) throw unsupported(file, release);
  if (byteOrder !== 1 && byteOrder !== 2) throw file.damaged("it states no byte order");
  file.littleEndian = byteOrder === 2;
  const opening = { release, columns: file.unsigned(2), rows: file.unsigned(4) };
  file.skip(81 + 18); // The data's label and time stamp.
  return opening;
}

function readTaggedSummary(file: BinaryFile): FileSummary {
  file.expect("<header><release>");
  const release = Number(file.ascii(3));
  if (![117, 118, 119].includes(release)) throw unsupported(file, release);
  file.expect("</release><byteorder>");
  file.littleEndian = !file.accept("MSF");
  if (file.littleEndian) file.expect("LSF");
  file.expect("</byteorder><K>");
  const columns = file.unsigned(release === 119 ? 4 : 2);
  file.expect("</K><N>");
  const rows = file.unsigned(release === 117 ? 4 : 8);
  file.expect("</N><label>");
  file.skip(file.unsigned(release === 117 ? 1 : 2));
  file.expect("</label><timestamp>");
  file.skip(file.unsigned(1));
  // The map of offsets is wrong in some files, so the sections are read in their order.
  file.expect("</timestamp></header><map>");
  file.skip(14 * 8);
  file.expect("</map>");
  return { release, columns, rows };
}

function skipCharacteristics(file: BinaryFile, release: number): void {
  if (release < 117) {
    const lengthBytes = release === 108 ? 2 : 4;
    while (file.unsigned(1) !== 0) file.skip(file.unsigned(lengthBytes));
    file.expect("\0".repeat(lengthBytes));
    return;
  }
  file.expect("<characteristics>");
  while (file.accept("<ch>")) {
    file.skip(file.unsigned(4));
    file.expect("</ch>");
  }
  file.expect("</characteristics><data>");
}

/** Leaves the cursor at the first row. */
export function readHeader(file: BinaryFile, encoding: string | undefined): StataHeader {
  const isTagged = file.accept("<stata_dta>");
  const { release, columns, rows } = isTagged ? readTaggedSummary(file) : readUntaggedSummary(file);
  checkColumnCount(file, columns);
  const isUnicode = release >= 118;
  const strings = textFieldDecoder(file, isUnicode ? "utf-8" : undefined, encoding);

  function section<Item>(tag: string, items: number, read: () => Item): Item[] {
    if (isTagged) file.expect(`<${tag}>`);
    const list = Array.from({ length: items }, read);
    if (isTagged) file.expect(`</${tag}>`);
    return list;
  }
  const texts = (tag: string, width: number): string[] =>
    section(tag, columns, () => strings.decode(file.bytes(width)));

  const nameBytes = isUnicode ? 129 : release === 108 ? 9 : 33;
  const types = section("variable_types", columns, () => storageOf(file, file.unsigned(isTagged ? 2 : 1), release));
  const names = texts("varnames", nameBytes);
  section("sortlist", columns + 1, () => file.skip(release === 119 ? 4 : 2));
  const formats = texts("formats", isUnicode ? 57 : release <= 113 ? 12 : 49);
  const labelSets = texts("value_label_names", nameBytes);
  const labels = texts("variable_labels", isUnicode ? 321 : 81);
  skipCharacteristics(file, release);

  let rowBytes = 0;
  const variables = types.map(([storage, width], j): StataVariable => {
    const offset = rowBytes;
    rowBytes += width;
    return {
      name: names[j],
      label: labels[j],
      storage,
      offset,
      width,
      displayFormat: formats[j],
      labelSet: labelSets[j],
    };
  });
  const missingCodes = release < 113 ? 1 : 27;
  return { release, missingCodes, isTagged, start: file.position, rows, rowBytes, nameBytes, variables, strings };
}
