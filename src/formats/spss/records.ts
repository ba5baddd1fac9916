// The records before the data of a .sav file, still as bytes: the encoding is stated in one of the last.
import { checkColumnCount } from "../binary/contents.js";
import type { BinaryFile } from "../binary/file.js";

export type LabelRecord = readonly (readonly [value: Buffer, label: Buffer])[];

/** A row is made of slots of 8 bytes. A number takes one; a string of up to 255 bytes as many as it needs. */
export interface VariableRecord {
  readonly shortName: Buffer;
  readonly label: Buffer;
  readonly slot: number;
  /** 0 for a number. */
  readonly width: number;
  readonly formatType: number;
  /** Whether the first two of `missing` are the ends of a range. */
  readonly hasMissingRange: boolean;
  readonly missing: readonly Buffer[];
  readonly valueLabels: LabelRecord[];
}

export interface SpssRecords {
  readonly compression: "none" | "bytecode" | "zlib";
  /** A compressed whole number is stored as itself plus this. */
  readonly bias: number;
  /** -1 when the writer did not know. */
  readonly rows: number;
  readonly slots: number;
  readonly weight?: VariableRecord;
  readonly variables: readonly VariableRecord[];
  /** Records of type 7, by subtype. */
  readonly extensions: ReadonlyMap<number, Buffer>;
}

const COMPRESSIONS = ["none", "bytecode", "zlib"] as const;
const CONTINUATION = -1;

function readVariable(file: BinaryFile, slot: number): VariableRecord {
  const width = file.int32();
  const hasLabel = file.int32();
  const missingCount = file.int32();
  const formatType = (file.int32() >> 16) & 0xff;
  file.skip(4);
  if (width < CONTINUATION || width > 255 || hasLabel >>> 1 || Math.abs(missingCount) > 3 || missingCount === -1) {
    throw file.damaged("a variable's description is invalid");
  }
  const shortName = file.bytes(8);
  const label = file.bytes(hasLabel ? file.int32() : 0);
  file.skip(-label.length & 3);
  const missing = Array.from({ length: Math.abs(missingCount) }, () => file.bytes(8));
  return { shortName, label, slot, width, formatType, hasMissingRange: missingCount < 0, missing, valueLabels: [] };
}

function readValueLabels(file: BinaryFile, bySlot: ReadonlyMap<number, VariableRecord>): void {
  const labels: [Buffer, Buffer][] = [];
  for (let left = file.unsigned(4); left > 0; left--) {
    const value = file.bytes(8);
    const label = file.bytes(file.unsigned(1));
    file.skip(-(label.length + 1) & 7);
    labels.push([value, label]);
  }
  if (file.int32() !== 4) throw file.damaged("value labels are not followed by their variables");
  for (let left = file.unsigned(4); left > 0; left--) {
    const variable = bySlot.get(file.int32() - 1);
    if (!variable) throw file.damaged("value labels belong to a variable that is not there");
    if (variable.valueLabels.at(-1) !== labels) variable.valueLabels.push(labels);
  }
}

/** Leaves the cursor at the data. */
export function readRecords(file: BinaryFile): SpssRecords {
  if (!file.accept("$FL3")) file.expect("$FL2");
  file.skip(60);
  file.littleEndian = file.bytes(4)[0] !== 0; // The layout code is 2 or 3.
  file.skip(4); // The slots in a row, which some writers get wrong.
  const compression = COMPRESSIONS[file.int32()];
  if (!compression) throw file.damaged("its kind of compression is unknown");
  const weightSlot = file.int32() - 1;
  const rows = file.int32();
  const bias = file.float64();
  file.skip(84);

  const bySlot = new Map<number, VariableRecord>();
  const extensions = new Map<number, Buffer>();
  let slots = 0;
  let slotsNeeded = 0;
  for (let type = file.int32(); type !== 999; type = file.int32()) {
    if (type === 2) {
      const variable = readVariable(file, slots);
      if ((variable.width === CONTINUATION) !== slots < slotsNeeded) throw file.damaged("a string has the wrong width");
      if (variable.width !== CONTINUATION) {
        slotsNeeded += Math.ceil(variable.width / 8) || 1;
        checkColumnCount(file, bySlot.set(slots, variable).size);
      }
      slots++;
    } else if (type === 3) readValueLabels(file, bySlot);
    else if (type === 6) file.skip(80 * file.int32());
    else if (type === 7) extensions.set(file.int32(), file.bytes(file.unsigned(4) * file.unsigned(4)));
    else throw file.damaged(`a record has the unknown type ${type}`);
  }
  file.skip(4);
  if (slots !== slotsNeeded) throw file.damaged("a string has the wrong width");
  return {
    compression,
    bias,
    rows,
    slots,
    weight: bySlot.get(weightSlot),
    variables: [...bySlot.values()],
    extensions,
  };
}
