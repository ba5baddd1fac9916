import { CompressionType, type Data, type DataType, type MetadataVersion } from "apache-arrow";
import type { BufferRegion } from "apache-arrow/ipc/metadata/message";
import { VectorLoader } from "apache-arrow/visitor/vectorloader";
import { decompressLz4Frame, decompressZstd } from "../binary/decompression.js";
import type { BinaryFile } from "../binary/file.js";
import type { ArrowBatch } from "./messages.js";

const NOTHING = new Uint8Array(0);
const NOT_COMPRESSED = -1;

type BufferAction = "skip" | "measure" | "read";

/** Walks a batch's columns in order, and fetches and decompresses the buffers of those that are wanted. */
export class BatchLoader extends VectorLoader {
  /** What the buffers of the measured columns inflate to. */
  inflatedBytes = 0;
  private action: BufferAction = "skip";

  constructor(
    private readonly file: BinaryFile,
    private readonly batch: ArrowBatch,
    version: MetadataVersion,
  ) {
    const { nodes, buffers, variadicBufferCounts } = batch.header;
    super(NOTHING, nodes, buffers, new Map(), version, variadicBufferCounts);
    if (variadicBufferCounts.some((count) => count > buffers.length)) throw file.damaged("a batch lacks buffers");
  }

  nextColumn(type: DataType, action: BufferAction): Data {
    this.action = action;
    const data = this.visit(type);
    if (data.length !== this.batch.header.length) throw this.file.damaged("its columns differ in length");
    return data;
  }

  protected override readData(_: DataType, { offset, length }: BufferRegion = this.nextBufferRange()): Uint8Array {
    const { header, bodyStart, bodyBytes } = this.batch;
    if (offset < 0 || offset + length > bodyBytes) throw this.file.damaged("a buffer lies outside its batch");
    if (this.action === "skip" || length === 0) return NOTHING;
    if (this.action === "measure") {
      const size = header.compression ? Number(this.file.bytesAt(bodyStart + offset, 8).readBigInt64LE(0)) : 0;
      this.inflatedBytes += Math.max(size, 0);
      return NOTHING;
    }
    const stored = this.file.bytesAt(bodyStart + offset, length);
    if (!header.compression) return stored;
    const size = Number(stored.readBigInt64LE(0));
    if (size === NOT_COMPRESSED) return stored.subarray(8);
    if (size === 0) return NOTHING;
    const decompress = header.compression.type === CompressionType.ZSTD ? decompressZstd : decompressLz4Frame;
    return decompress(stored.subarray(8), size);
  }
}
