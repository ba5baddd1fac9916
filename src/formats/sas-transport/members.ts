// A transport file is a run of 80-byte records. It holds one or more data sets, which SAS calls members.
import { count } from "../../input/phrases.js";
import { checkColumnCount } from "../binary/contents.js";
import type { BinaryFile } from "../binary/file.js";
import type { TextFieldDecoder } from "../binary/strings.js";

export interface SasVariable {
  readonly name: string;
  readonly label: string;
  readonly isText: boolean;
  readonly offset: number;
  readonly width: number;
  readonly displayFormat: string;
}

export interface SasMember {
  readonly name: string;
  readonly variables: readonly SasVariable[];
  readonly rowBytes: number;
  /** Where the rows begin, and where their padding ends. */
  readonly start: number;
  readonly end: number;
  /** Only version 8 states it, and not with every writer. */
  readonly statedRows?: number;
}

export interface SasLibrary {
  readonly version: 5 | 8;
  readonly members: readonly SasMember[];
}

const RECORD = 80;
const TITLES = {
  5: { member: "MEMBER", descriptor: "DSCRPTR", variables: "NAMESTR", rows: "OBS" },
  8: { member: "MEMBV8", descriptor: "DSCPTV8", variables: "NAMSTV8", rows: "OBSV8" },
} as const;

const headerRecordOf = (title: string): string => `HEADER RECORD*******${title.padEnd(8)}HEADER RECORD!!!!!!!`;

/** The digits that follow a header record's title. */
function readHeading(file: BinaryFile, title: string): string {
  file.expect(headerRecordOf(title));
  return file.ascii(32);
}

function skipPadding(file: BinaryFile): void {
  file.skip((RECORD - (file.position % RECORD)) % RECORD);
}

function readVariable(
  file: BinaryFile,
  strings: TextFieldDecoder,
  version: 5 | 8,
  length: number,
  offset: number,
): SasVariable {
  const bytes = file.bytes(length);
  const text = (start: number, width: number): string => strings.decode(bytes.subarray(start, start + width));
  const [type, width] = [bytes.readUInt16BE(0), bytes.readUInt16BE(4)];
  const name = (version === 8 && text(88, 32)) || text(8, 8);
  const isValid = type === 1 ? width >= 2 && width <= 8 : type === 2 && width >= 1;
  if (!isValid) throw file.damaged(`the variable "${name}" has no valid type and length`);
  // The position field is ignored: values follow the order of the variables, but SAS may count the numbers first.
  return {
    name,
    label: text(16, 40),
    isText: type === 2,
    offset,
    width,
    displayFormat: text(56, 8),
  };
}

/** Version 8 lists labels of more than 40 characters, and long format names, after the variables. */
function readLongLabels(file: BinaryFile, strings: TextFieldDecoder, variables: SasVariable[]): void {
  const hasFormats = file.accept(headerRecordOf("LABELV9"));
  if (!hasFormats && !file.accept(headerRecordOf("LABELV8"))) return;
  file.skip(32);
  // Writers disagree on how the heading gives the number of entries, so they are read up to the blank padding.
  for (;;) {
    const start = file.position;
    const padding = file.ascii((RECORD - (start % RECORD)) % RECORD);
    if (/^[ \0]*$/.test(padding) && file.accept(headerRecordOf(TITLES[8].rows))) {
      file.position = start + padding.length;
      return;
    }
    file.position = start;
    const index = file.unsigned(2) - 1;
    const lengths = Array.from({ length: hasFormats ? 4 : 2 }, () => file.unsigned(2));
    const [, label, displayFormat] = lengths.map((length) => strings.decode(file.bytes(length)));
    const variable = variables[index];
    if (!variable) throw file.damaged("a label belongs to a variable that is not there");
    variables[index] = {
      ...variable,
      label: label || variable.label,
      displayFormat: displayFormat || variable.displayFormat,
    };
  }
}

/** The rows end at the header record of the next member, or at the end of the file. */
function endOfRows(file: BinaryFile, mark: string): number {
  let start = file.position;
  for (const piece of file.pieces(start, file.size, 2 ** 12 * RECORD)) {
    for (let at = 0; at < piece.length; at += RECORD) {
      if (piece[at] === 0x48 && piece.toString("latin1", at, at + mark.length) === mark) return start + at;
    }
    start += piece.length;
  }
  return file.size;
}

function readMember(file: BinaryFile, strings: TextFieldDecoder, version: 5 | 8): SasMember {
  const titles = TITLES[version];
  const variableBytes = Number(readHeading(file, titles.member).slice(26, 30));
  if (variableBytes !== 140 && variableBytes !== 136) throw file.damaged("a data set's heading is invalid");
  readHeading(file, titles.descriptor);
  const name = strings.decode(file.bytes(2 * RECORD).subarray(8, version === 8 ? 40 : 16));
  const columns = Number(readHeading(file, titles.variables).slice(0, 10));
  if (!Number.isInteger(columns)) throw file.damaged("it states no valid number of variables");
  checkColumnCount(file, columns);

  let rowBytes = 0;
  const variables = Array.from({ length: columns }, () => {
    const variable = readVariable(file, strings, version, variableBytes, rowBytes);
    rowBytes += variable.width;
    return variable;
  });
  skipPadding(file);
  if (version === 8) readLongLabels(file, strings, variables);
  const stated = /^ *([1-9]\d*) *$/.exec(readHeading(file, titles.rows));
  const start = file.position;
  file.position = endOfRows(file, headerRecordOf(titles.member));
  return { name, variables, rowBytes, start, end: file.position, statedRows: stated ? Number(stated[1]) : undefined };
}

export function readLibrary(file: BinaryFile, strings: TextFieldDecoder): SasLibrary {
  file.littleEndian = false;
  const version = file.accept(headerRecordOf("LIBV8")) ? 8 : 5;
  if (version === 5) file.expect(headerRecordOf("LIBRARY"));
  if (file.size % RECORD !== 0) throw file.damaged("it ends in the middle of an 80-byte record");
  file.skip(32 + 2 * RECORD);
  const members = [readMember(file, strings, version)];
  while (file.remaining > 0) members.push(readMember(file, strings, version));
  return { version, members };
}

/** The last record is filled with blanks, which look like further rows when rows are short. */
export function countRows(file: BinaryFile, { start, end, rowBytes, statedRows }: SasMember): number {
  const tail = file.bytesAt(Math.max(start, end - RECORD + 1), Math.min(end - start, RECORD - 1));
  const padding = tail.length - 1 - tail.findLastIndex((byte) => byte !== 0x20);
  const most = Math.floor((end - start) / rowBytes);
  const least = Math.ceil((end - start - padding) / rowBytes);
  if (least > most) throw file.damaged("it ends in the middle of a row");
  if (statedRows !== undefined && (statedRows < least || statedRows > most)) {
    throw file.damaged(`it states ${count(statedRows, "row")} but holds ${least.toLocaleString("en-US")}`);
  }
  return statedRows ?? least;
}
