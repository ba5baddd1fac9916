// The columns of a .sas7bdat file. Their names, places and formats stand in separate subheaders, in the same order.
import { checkColumnCount } from "../binary/contents.js";
import { type BinaryFile, unsignedAt } from "../binary/file.js";
import type { TextFieldDecoder } from "../binary/strings.js";
import type { SasVariable } from "../sas-transport/members.js";
import type { SasHeader } from "./header.js";
import { type SasPage, type Subheader, sasPages, subheadersOf } from "./pages.js";

export interface SasMetadata {
  /** Without the deleted rows. */
  readonly rows: number;
  readonly deletedRows: number;
  readonly rowBytes: number;
  readonly compression?: "RLE" | "RDC";
  readonly variables: readonly SasVariable[];
  /** The subheaders that hold metadata. */
  readonly subheaderIds: ReadonlySet<number>;
}

/** A piece of one of the subheaders of text. */
type TextReference = readonly [block: number, start: number, length: number];

const SIGNATURE = {
  rowSize: 0xf7f7f7f7,
  columnCount: 0xf6f6f6f6,
  subheaderCounts: 0xfffffc00,
  format: 0xfffffbfe,
  places: 0xfffffffc,
  text: 0xfffffffd,
  names: 0xffffffff,
} as const;
/** From here on, signatures are those of lists of columns. */
const FIRST_LIST_SIGNATURE = 0xfffffff8;
const KNOWN_SIGNATURES: readonly number[] = Object.values(SIGNATURE);

class MetadataCollector {
  sizes?: Pick<SasMetadata, "rows" | "deletedRows" | "rowBytes">;
  columns = Number.NaN;
  readonly texts: Buffer[] = [];
  readonly names: TextReference[] = [];
  readonly places: Pick<SasVariable, "offset" | "width" | "isText">[] = [];
  readonly formats: { readonly displayFormat: TextReference; readonly label: TextReference }[] = [];

  constructor(
    private readonly file: BinaryFile,
    private readonly word: number,
  ) {}

  private unsigned(bytes: Buffer, at: number, length: number): number {
    if (at + length > bytes.length) throw this.file.damaged("a description of its columns is too short");
    return unsignedAt(bytes, at, length, this.file.littleEndian);
  }

  private reference(bytes: Buffer, at: number): TextReference {
    return [this.unsigned(bytes, at, 2), this.unsigned(bytes, at + 2, 2), this.unsigned(bytes, at + 4, 2)];
  }

  /** Undefined for a row. */
  signatureOf({ bytes, isCompressed, isMoved, mayBeRow }: Subheader, page: SasPage): number | undefined {
    if (isCompressed || isMoved || bytes.length < this.word) return undefined;
    // A row that compression would not shorten is stored as it is, and may begin like metadata by chance.
    const isComplete = this.formats.length >= this.columns && page.kind !== "amended";
    if (isComplete && mayBeRow && bytes.length === this.sizes?.rowBytes) return undefined;
    const first = this.unsigned(bytes, 0, 4);
    const isPadding = this.word === 8 && !this.file.littleEndian && (first === 0 || first === 0xffffffff);
    const signature = isPadding ? this.unsigned(bytes, 4, 4) : first;
    return signature >= FIRST_LIST_SIGNATURE || KNOWN_SIGNATURES.includes(signature) ? signature : undefined;
  }

  add(signature: number, bytes: Buffer): void {
    const { word } = this;
    const wordAt = (index: number): number => this.unsigned(bytes, index * word, word);
    const listEnd = bytes.length - word - 4;
    if (signature === SIGNATURE.rowSize) {
      this.sizes = { rowBytes: wordAt(5), rows: wordAt(6) - wordAt(7), deletedRows: wordAt(7) };
    } else if (signature === SIGNATURE.columnCount) {
      this.columns = wordAt(1);
    } else if (signature === SIGNATURE.text) {
      this.texts.push(Buffer.from(bytes.subarray(word, word + 2 ** 17)));
    } else if (signature === SIGNATURE.format) {
      const [displayFormat, label] = [22, 28].map((at) => this.reference(bytes, 3 * word + at));
      this.formats.push({ displayFormat, label });
    } else if (signature === SIGNATURE.names) {
      for (let at = word + 8; at + 8 <= listEnd; at += 8) this.names.push(this.reference(bytes, at));
    } else if (signature === SIGNATURE.places) {
      for (let at = word + 8; at + word + 8 <= listEnd; at += word + 8) {
        const [offset, width] = [this.unsigned(bytes, at, word), this.unsigned(bytes, at + word, 4)];
        const type = bytes[at + word + 6];
        if (type !== 1 && type !== 2) throw this.file.damaged("a column holds neither numbers nor text");
        this.places.push({ offset, width, isText: type === 2 });
      }
    }
    checkColumnCount(
      this.file,
      Math.max(1, this.names.length, this.places.length, this.formats.length, this.texts.length),
    );
  }
}

function variablesOf(
  file: BinaryFile,
  found: MetadataCollector,
  rowBytes: number,
  strings: TextFieldDecoder,
): SasVariable[] {
  function textOf([block, start, length]: TextReference = [0, 0, 0]): string {
    if (length === 0) return "";
    if (!(start + length <= found.texts[block]?.length)) throw file.damaged("a column's name or label is missing");
    return strings.decode(found.texts[block].subarray(start, start + length));
  }
  return found.places.slice(0, found.columns).map((place, j) => {
    const { offset, width, isText } = place;
    const name = textOf(found.names[j]);
    if (name === "" || offset + width > rowBytes || (!isText && (width < 2 || width > 8))) {
      throw file.damaged(`column ${j + 1} has no valid name or place`);
    }
    const format = found.formats.at(j);
    return { ...place, name, label: textOf(format?.label), displayFormat: textOf(format?.displayFormat) };
  });
}

/** Looks through the whole file, since names and labels that were changed later stand after the rows. */
export function readSasMetadata(file: BinaryFile, header: SasHeader, strings: TextFieldDecoder): SasMetadata {
  const found = new MetadataCollector(file, header.wordBytes);
  const subheaderIds = new Set<number>();
  const bytes = Buffer.alloc(header.pages > 0 ? header.pageBytes : 0);
  for (const page of sasPages(file, header)) {
    if (page.subheaders === 0) continue;
    for (const subheader of subheadersOf(file, header, page, file.bytesAt(page.start, bytes.length, bytes))) {
      const signature = found.signatureOf(subheader, page);
      if (signature === undefined) continue;
      found.add(signature, subheader.bytes);
      subheaderIds.add(subheader.id);
    }
  }
  const { sizes, columns, places, texts } = found;
  if (!sizes || !(places.length >= columns)) {
    throw file.damaged("the description of its columns is missing, as it also is in an encrypted data set");
  }
  checkColumnCount(file, columns);
  if (sizes.rowBytes < 1 || sizes.rowBytes > header.pageBytes) throw file.damaged("it states no valid length of a row");
  const variables = variablesOf(file, found, sizes.rowBytes, strings);
  const compression = texts[0].includes("SASYZCR2") ? "RDC" : texts[0].includes("SASYZCRL") ? "RLE" : undefined;
  return { ...sizes, compression, variables, subheaderIds };
}
