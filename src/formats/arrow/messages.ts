// An Arrow stream is a schema, then dictionaries and batches of rows. An Arrow file adds a footer that lists them.
import type { Message, Schema } from "apache-arrow";
import type { RecordBatch } from "apache-arrow/ipc/metadata/message";
import type { BinaryFile } from "../binary/file.js";
import { decodeFooter, decodeMessage } from "./metadata.js";

export interface ArrowBatch {
  readonly header: RecordBatch;
  readonly bodyStart: number;
  readonly bodyBytes: number;
  /** Set if the batch holds a dictionary's entries instead of rows. */
  readonly dictionary?: { readonly id: number; readonly isDelta: boolean };
}

export interface ArrowLayout {
  readonly format: string;
  readonly schema: Schema;
  readonly batches: readonly ArrowBatch[];
  readonly notes: readonly string[];
}

const MAGIC = "ARROW1";

/** Undefined at the mark that ends a stream. */
function readMessage(file: BinaryFile): Message | undefined {
  const first = file.int32();
  const length = first === -1 ? file.int32() : first;
  return length === 0 ? undefined : decodeMessage(file.bytes(length));
}

function batchOf(file: BinaryFile, message: Message | undefined): ArrowBatch {
  const body = { bodyStart: file.position, bodyBytes: message?.bodyLength ?? 0 };
  file.skip(body.bodyBytes);
  if (message?.isRecordBatch()) return { header: message.header(), ...body };
  if (!message?.isDictionaryBatch()) throw file.damaged("a batch of rows is missing");
  const { data, id, isDelta } = message.header();
  return { header: data, dictionary: { id, isDelta }, ...body };
}

function readFileLayout(file: BinaryFile): ArrowLayout {
  const end = file.size - MAGIC.length - 4;
  file.position = end;
  const length = file.int32();
  if (!file.accept(MAGIC)) throw file.damaged("its footer is missing");
  const footer = decodeFooter(file.bytesAt(end - length, length));
  const blocks = [...footer.dictionaryBatches(), ...footer.recordBatches()];
  if (new Set(blocks.map(({ offset }) => offset)).size < blocks.length) throw file.damaged("it lists a batch twice");
  const batches = blocks.map(({ offset }) => {
    file.position = offset;
    return batchOf(file, readMessage(file));
  });
  return { format: "Arrow file", schema: footer.schema, batches, notes: [] };
}

function readStreamLayout(file: BinaryFile): ArrowLayout {
  const first = readMessage(file);
  if (!first?.isSchema()) throw file.damaged("it does not begin with a schema");
  const batches: ArrowBatch[] = [];
  const layout = { format: "Arrow stream", schema: first.header(), batches };
  while (file.remaining > 0) {
    const message = readMessage(file);
    if (message) batches.push(batchOf(file, message));
    else if (file.remaining === 0) return { ...layout, notes: [] };
    else throw file.damaged("more bytes follow the end of its stream");
  }
  return { ...layout, notes: ["The stream has no end mark, so it may have been cut short. Check the number of rows."] };
}

export function readArrowLayout(file: BinaryFile): ArrowLayout {
  if (file.accept("FEA1")) {
    throw file.fault(
      "This is Feather version 1. Read it with R's arrow or with pandas and write it again, as version 2.",
    );
  }
  return file.accept(MAGIC) ? readFileLayout(file) : readStreamLayout(file);
}
